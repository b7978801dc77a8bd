# Which tests run when. The names are those that ctest prints, and one that no test has makes the tests fail.

# contrib/test leaves these out, and contrib/test --slow runs them. No test of a convergence rate may go here unless
# another covers it. To list one method of a Python script, write Program.<script>.<class>.<method>.
set(slow_tests
    # These take a minute or more, and start first.
    Cookbook.lattice-laser
    Cookbook.gold-sphere
    Cookbook.gold-rod
    Cookbook.disk-on-glass
    Headers.CompileAlone
    Program.test_processes.Processes.test_agree_in_3d
    Program.test_small_bodies.SmallBodies.test_a_sphere
    Program.test_bloch.Rows.test_spheres_in_3d_keep_the_energy_with_a_mirror_beside_the_vector
    Program.test_bloch.Rows.test_the_orders_of_a_row_of_disks
    Program.test_reference_solvers.Solvers.test_the_spectral_disk_agrees_with_the_series
    Program.test_random_scenes
    Program.test_solids.Turned.test_processes_and_resumed_runs_agree_and_keep_the_energy
    Program.test_solids.Swept.test_that_film_at_an_angle
    Program.test_solids.Swept.test_five_processes_use_mumps_whose_factors_are_not_rounded
    Program.test_solids.Swept.test_the_scattering_on_glass_does_not_depend_on_the_size_of_the_domain
    Program.test_solids.Swept.test_the_scattering_on_a_lossy_slab_does_not_depend_on_the_reach_of_the_patch
    Program.test_structures
    Program.test_substrate_structures
    Stability.NoEigenvalueOfAStepWithAPatchGrows
    # Long runs for stability
    Stability.StaticFieldsOfConductorsStayAsTheyAre
    Stability.WavesTrappedInThinLayersOnAMetalDoNotGrow
    Stability.ShortPlasmonsOnALosslessMetalDoNotGrow
    Stability.NoiseAmongAtomsWithLittleLossDoesNotGrow
    Stability.AUniformFieldAmongSmallConductorsDoesNotGrow
    Stability.TheTimeStepSuitsStiffMaterials
    Stability.AStaticFieldInAPeriodicBoxStaysBounded
    Stability.ResonancesOfAHighIndexDiskDoNotGrow
    Stability.NoiseInNarrowGapsAndAroundSmallDisksDoesNotGrow
    Stability.AThinSkinOnASlabIsResolved
    Stability.NoiseInVeryThinLayersDoesNotGrow
    Program.test_small_bodies.SmallBodies.test_noise_does_not_grow
    Program.test_open_space.Layers.test_nothing_grows_in_100000_steps
    Program.test_substrates.LongRuns.test_a_dielectric_guide
    Program.test_substrates.LongRuns.test_a_metal_film
    Program.test_substrates.LongRuns.test_a_pumped_film
    # Large scenes, and further cases of what a cheaper test covers
    Cookbook.gold-grating
    Cookbook.plasmon-dip
    Cookbook.wire-on-glass
    Program.test_beams.Beams.test_cross_sections_in_a_wide_beam_are_those_in_a_plane_wave
    Program.test_beams.Beams.test_its_profile_in_3d
    Program.test_beams.Beams.test_its_profile_in_a_host_with_poles
    Program.test_bloch.Rows.test_a_disk_may_lie_across_a_side
    Program.test_mirrors.Agreement.test_an_ellipsoid_in_3d_with_two_planes
    Program.test_mirrors.Agreement.test_patches_that_the_plane_cuts
    Program.test_substrates.BareStacks.test_a_wave_that_never_ends
    Program.test_substrates.BareStacks.test_in_3d
    Program.test_substrates.Bodies.test_a_sharp_prism_on_glass
    Program.test_substrates.Bodies.test_a_wire_above_glass
    Program.test_substrates.Bodies.test_the_energy_is_balanced
    Program.test_substrates.Sommerfeld.test_a_dipole_over_a_metal_in_3d
    Program.test_emitters.DipolePower.test_before_a_metal_mirror_in_3d
    Program.test_emitters.DipolePower.test_that_beside_the_axis
    Program.test_emitters.FarFields.test_a_sphere_with_two_mirror_planes
    Program.test_kerr.Orders.test_a_square_in_a_patch
    Program.test_pumps.SpontaneousEmission.test_that_in_3d
    Program.test_pumps.SpontaneousEmission.test_the_slab_laser_starts_by_itself_and_reaches_the_output_of_a_seed
    Energy.BalancesIn3D
    Order/Manufactured.TurnedEllipsoid/2
    Released.Plugin
    Tutorial.HeatOnThreeProcesses
    Program.test_patches.References.test_a_large_bar_with_patches_at_its_ends_agrees_with_one_within_a_patch
    Program.test_patches.References.test_a_ridge_in_a_pumped_film_converges
    Program.test_patches.References.test_poles_coatings_and_permeability
    Program.test_patches.References.test_the_polarization_of_saturating_atoms
    Program.test_patches.Runs.test_the_energy_balances_at_fourth_order
    Program.test_reference_solvers.Tables.test_finite_elements
    Program.test_small_bodies.SmallBodies.test_the_faint_absorption_of_gold_in_the_red
    Cookbook.nanolaser
    Cookbook.slab-laser
    Overset.GridsRandomEllipsoids
    ReferenceCaseIn3D.CoatedSphere
    Tutorial.Plugin
    Program.test_fitted_loss
    Program.test_open_space.Layers.test_they_return_little
    Program.test_reference_solvers.Tables.test_atoms_in_one_dimension
    Program.test_reference_solvers.Tables.test_rows_of_disks
    Program.test_released_examples.ReleasedExamples.test_the_array_of_ellipsoids
    Program.test_released_examples.ReleasedExamples.test_the_gold_sphere
    Program.test_small_bodies.SmallBodies.test_a_body_smaller_than_a_cell
    Program.test_small_bodies.SmallBodies.test_a_conductor
    Program.test_small_bodies.SmallBodies.test_a_host_with_a_pole_and_one_with_atoms_that_stay_down
    Program.test_small_bodies.SmallBodies.test_a_permittivity_of_a_hundred
    Program.test_small_bodies.SmallBodies.test_rows_of_lossless_rods_keep_the_energy
    Program.test_spectra.Spectra.test_a_sphere
    Program.test_spectra.Spectra.test_all_orders_of_a_grating_add_up_to_one
    # Many runs that resume, or that use many processes
    Program.test_bloch.ThreePeriods.test_processes_and_resumed_runs_agree
    Program.test_mirrors.Agreement.test_processes_and_resumed_runs_agree
    Program.test_checkpoints.Checkpoints.test_3d_runs_and_the_cures_for_slow_growth_resume
    Program.test_checkpoints.Checkpoints.test_a_damaged_checkpoint_gives_way_to_the_one_before
    Program.test_checkpoints.Checkpoints.test_a_killed_run_resumes_bit_for_bit
    Program.test_checkpoints.Checkpoints.test_a_run_can_be_made_longer_from_any_end
    Program.test_open_space.Dipoles.test_a_dipole_on_the_border_of_two_processes_resumes
    Program.test_patches.Runs.test_a_large_body_on_two_processes_and_across_a_resume
    Program.test_processes.Processes.test_agree_in_2d
    Program.test_processes.Processes.test_agree_once_the_cures_for_slow_growth_have_started
    Program.test_processes.Processes.test_check_and_convergence_give_the_same
    Program.test_small_bodies.SmallBodies.test_processes_and_resumed_runs_agree
    Program.test_substrates.Bodies.test_processes_and_resumed_runs_agree
    Program.test_spectra.Spectra.test_processes_and_resumes_change_nothing
    # Huge inputs, and sweeps over the forms of an entry, a folder or a table
    Program.test_cost_causes
    Program.test_entries
    Program.test_output_folder
    Program.test_limits
    Program.test_outline_tables
    Program.test_tables.Tables.test_an_absorption_coefficient_gives_k
    Program.test_tables.Tables.test_columns_that_count_the_rows_or_repeat_others
    Program.test_tables.Tables.test_titles_of_n_and_k
    Program.test_tables.Tables.test_titles_of_the_permittivity
    Program.test_tables.Tables.test_titles_split_by_spaces
    Program.test_tables.Tables.test_what_stands_in_place_of_the_wavelength)

# The longest of the other tests start first, in this order, so that none runs alone at the end.
set(long_tests
    Order/Manufactured.TurnedEllipsoid/4
    Program.test_patches
    Program.test_substrates
    Program.test_emitters
    Program.test_open_space
    Program.test_bloch
    Program.test_mirrors
    Order/Manufactured.CurvedInterface/4
    Order/Manufactured.PlanarInterfaceIn3D/4
    Order/Manufactured.PolesAndAtomsInACoating/4
    Program.test_resonances
    Program.test_pumps
    Program.test_kerr
    Program.test_spectra
    Program.test_small_bodies
    Order/Manufactured.CurvedInterfaceWithThePapersEquation/4
    Program.test_checkpoints
    Program.test_typing
    Program.test_tables
    All/ReferenceCase.ConvergesAtFourthOrder/coated_disk
    Program.test_processes
    Program.test_plugins
    Program.test_beams
    Program.test_first_steps)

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
    Patches.FollowDisksThatRestOnASlabOrCutEachOther
    Patches.FollowTheManifoldsOfADriversMesh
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
