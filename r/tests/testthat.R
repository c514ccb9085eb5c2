library(testthat)
library(condinf)

test_check("condinf")
