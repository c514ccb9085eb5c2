// A Gaussian, a Poisson and a gamma response with correlated random intercepts, for TMB.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()()
{
  DATA_MATRIX(X);
  DATA_IVECTOR(level);
  DATA_VECTOR(y1);
  DATA_VECTOR(y2);
  DATA_VECTOR(y3);
  PARAMETER_MATRIX(beta);
  PARAMETER_VECTOR(log_dispersion);
  PARAMETER_VECTOR(log_sd);
  PARAMETER_VECTOR(theta);
  PARAMETER_ARRAY(b); // a column for each level

  Type loss = 0;
  density::UNSTRUCTURED_CORR_t<Type> correlated(theta);
  vector<Type> sd = exp(log_sd);
  auto components = density::VECSCALE(correlated, sd);
  for (int j = 0; j < b.cols(); j++)
    loss += components(b.col(j));

  matrix<Type> fixed = X * beta;
  Type residual_sd = exp(log_dispersion(0) / 2), shape = exp(-log_dispersion(1));
  for (int i = 0; i < level.size(); i++)
  {
    loss -= dnorm(y1(i), fixed(i, 0) + b(0, level(i)), residual_sd, true);
    loss -= dpois(y2(i), exp(fixed(i, 1) + b(1, level(i))), true);
    loss -= dgamma(y3(i), shape, exp(fixed(i, 2) + b(2, level(i))) / shape, true);
  }

  matrix<Type> correlation = correlated.cov();
  REPORT(correlation);
  return loss;
}
