foreach(name vlasov advection two_species drive isolated_beam conservation echo sheath shock_tube)
  add_executable(example_c_${name} ${name}.c)
  set_target_properties(example_c_${name} PROPERTIES
    OUTPUT_NAME ${name} C_STANDARD 99 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_link_libraries(example_c_${name} PRIVATE slar::slar m)
  add_test(NAME example_c_${name} COMMAND example_c_${name})
endforeach()

set_tests_properties(example_c_vlasov PROPERTIES PASS_REGULAR_EXPRESSION "damping rate -0\\.15[34][0-9] ")
# Theory puts the echo at t = 100; the Fourier solver of ffi-tests/reference gives it an amplitude of 2.7e-5.
set_tests_properties(example_c_echo PROPERTIES
  PASS_REGULAR_EXPRESSION "amplitude 2\\.[67][0-9]e-05 at t = (99\\.[5-9]|100\\.[0-4]) ")
# ffi-tests/reference/sheath_particles.csv ends with a potential of 1.243, and with 3.816 ions in each wall.
set(slar_sheath_result "potential 1\\.2[1-7][0-9].*took 3\\.8[0-3][0-9] ions" CACHE INTERNAL "")
# In free flight the middle has the mean density, 0.5625. The Euler equations give it 0.6486.
set(slar_shock_tube_result "frequency 0 [a-z ]*0\\.56[23].*frequency 10000 [a-z ]*0\\.6(4[5-9]|5[0-2])" CACHE INTERNAL "")
foreach(name sheath shock_tube)
  set_tests_properties(example_c_${name} PROPERTIES PASS_REGULAR_EXPRESSION "${slar_${name}_result}")
endforeach()

# ffi-tests/docs/test_examples.py runs these, and reads the files that they write.
foreach(name landau_6d bernstein weibel)
  add_executable(example_c_${name} ${name}.c)
  set_target_properties(example_c_${name} PROPERTIES
    OUTPUT_NAME ${name} C_STANDARD 99 C_STANDARD_REQUIRED ON C_EXTENSIONS OFF)
  target_link_libraries(example_c_${name} PRIVATE slar::slar m)
endforeach()
