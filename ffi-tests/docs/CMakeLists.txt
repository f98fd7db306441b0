slar_script_test(manual pytest.sh test_manual.py)
slar_script_test(examples_against_theory pytest.sh test_examples.py)
slar_script_test(paper_scripts pytest.sh test_paper.py)
slar_script_test(plot_script pytest.sh test_plot.py)
set_property(TEST plot_script APPEND PROPERTY ENVIRONMENT
  "SLAR_C_DRIVER=$<TARGET_FILE:example_c_vlasov>" "SLAR_FORTRAN_DRIVER=$<TARGET_FILE:fortran_vlasov>")
