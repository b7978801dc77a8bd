add_python_test(Tutorial.Heat ${CMAKE_CURRENT_SOURCE_DIR}/driver/heat_tutorial.py $<TARGET_FILE:heat> Heat.test_converges)
add_python_test(Tutorial.HeatOnThreeProcesses ${CMAKE_CURRENT_SOURCE_DIR}/driver/heat_tutorial.py $<TARGET_FILE:heat>
                Heat.test_three_processes_agree_with_one)

# These tests are written for any number of processes.
add_test(NAME Driver.OnThreeProcesses
         COMMAND ${mpirun} -np 3 $<TARGET_FILE:hime_tests> --gtest_filter=Simulation.*:FieldTransfer.*)
