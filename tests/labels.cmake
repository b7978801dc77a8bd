# Which tests run when. The names are those that ctest prints, and one that no test has makes the tests fail.

# contrib/test leaves these out, and contrib/test --slow runs them, in this order. To list one method of a Python script,
# write Program.<script>.<class>.<method>.
set(slow_tests
    Cookbook.gold-sphere
    Headers.CompileAlone
    Program.test_reference_solvers.Solvers.test_the_spectral_disk_agrees_with_the_series
    Program.test_small_bodies.SmallBodies.test_a_sphere
    Program.test_reference_solvers.Tables.test_atoms_in_one_dimension
    Program.test_reference_solvers.Tables.test_rows_of_disks
    Stability.StaticFieldsOfConductorsStayAsTheyAre
    Program.test_released_examples.ReleasedExamples.test_the_array_of_ellipsoids
    Program.test_released_examples.ReleasedExamples.test_the_gold_sphere)

# The longest of the other tests start first, in this order, so that none runs alone at the end.
set(long_tests
    Order/Manufactured.TurnedEllipsoid/4
    Order/Manufactured.TurnedEllipsoid/2
    Order/Manufactured.CurvedInterface/4)

# contrib/test --debug runs these with assertions and sanitizers, which make them many times slower.
set(quick_tests
    # base and input
    Entry.RefusesWhatIsNotOneFiniteNumber
    Expression.RefusesAnAssignment
    ReaderProperties.HoldForCheckpoints
    ReaderProperties.HoldForParameterFiles
    ReaderProperties.HoldForTables
    Section.NamesTheLineOfAMistake
    Section.ReadsCommentsContinuationsAndOverrides
    Text.ReadsFilesHoweverTheyWereSaved
    # geometry
    Curve.APolygonKeepsItsSidesAndArcs
    Curve.ASplineConvergesAtSixthOrder
    Curve.SaysWhereItCannotBeGridded
    Ellipsoid.ItsPatchesInvertAndCoverIt
    Regions.LineHolesAndFillThemWithWhatSurroundsTheBody
    # material
    MultilevelMaterial.FollowsItsOrdinaryDifferentialEquations
    MultilevelMaterial.RefusesMatricesOfTheWrongSize
    # mesh and overset
    Mesh.AThinCoatingGetsAFinerGridOfItsOwn
    Mesh.NoSpacingExceedsTheOneAskedFor
    Overset.SolvesAScalarProblem
    Quadrature.CountsEachRegionOnce
    # excitation and scheme
    ConductingEnd.SendsAPulseBack
    GaussLaw.InitialValuesThatBreakItGetAWarning
    Kernels.ComponentsThatStayZeroAreNotStored
    Kernels.TheUpdatesForCommonSizesAgreeWithTheGeneralOne
    OpenEnd.LetsInAWaveThatHasPartlyEntered
    Order/Conductors.AnInterfaceMeetsConductingSidesAndAConductingSlab/2
    # output and monitor
    PointsMonitor.WritesExactMultiplesOfAnyInterval
    Statistics.ShowTheSmallestPopulationAndTheDriftOfTheirSum
    # simulation, and the program
    BadInput.ABlowUpSaysWhereAndWhenAndKeepsTheRows
    BadInput.IsNamedBeforeAnyFileIsTouched
    Program.test_tiny_runs)
