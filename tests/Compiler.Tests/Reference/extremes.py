"""Writes extremes.csv: each kernel's outputs from the textbook density, differentiated numerically with 120 digits (needs mpmath)."""
from mpmath import *

mp.dps = 120

# Each link gives the mean and its complement, since 1 - mu may be far below even this precision.
LINKS = {
    "identity": lambda e: (e, 1 - e),
    "log": lambda e: (exp(e), 1 - exp(e)),
    "logit": lambda e: (1 / (1 + exp(-e)), 1 / (1 + exp(e))),
    "probit": lambda e: (ncdf(e), ncdf(-e)),
    "cloglog": lambda e: (-expm1(-exp(e)), exp(-exp(e))),
    "tan_half": lambda e: (2 * atan(e), None),
}


def logs(mu, rest):
    return (log(mu), log1p(-mu)) if mu < 0.5 else (log1p(-rest), log(rest))


def binomial_density(y, mu, rest, lam, shape):
    m, (success, failure) = 1 / lam, logs(mu, rest)
    return (log(binomial(m, m * y)) if 0 < y < 1 else 0) + m * (y * success + (1 - y) * failure)


def tweedie_density(y, mu, rest, lam, p):
    rate, alpha, scale = mu ** (2 - p) / (lam * (2 - p)), (2 - p) / (p - 1), lam * (p - 1) * mu ** (p - 1)
    if y == 0:
        return -rate
    peak = int(y ** (2 - p) / (lam * (2 - p)))
    width = 15 * int(sqrt(peak)) + 150
    terms = (rate**j / factorial(j) * (y / scale) ** (j * alpha) / gamma(j * alpha) for j in range(max(1, peak - width), peak + width))
    return log(fsum(terms) / y) - rate - y / scale


# The log density, and the information about mu.
FAMILIES = {
    "binomial": (binomial_density, lambda mu, rest, lam, s: 1 / (lam * mu * rest)),
    "poisson": (lambda y, mu, rest, lam, s: (y * log(mu) - mu - loggamma(y + 1)) / lam, lambda mu, rest, lam, s: 1 / (lam * mu)),
    "gamma": (lambda y, mu, rest, lam, s: log(y / (lam * mu)) / lam - y / (lam * mu) - log(y) - loggamma(1 / lam), lambda mu, rest, lam, s: 1 / (lam * mu**2)),
    "inverse_gaussian": (lambda y, mu, rest, lam, s: -((y - mu) ** 2) / (2 * lam * y * mu**2) - log(2 * pi * lam * y**3) / 2, lambda mu, rest, lam, s: 1 / (lam * mu**3)),
    "negative_binomial": (
        lambda y, mu, rest, lam, t: (loggamma(y + t) - loggamma(t) - loggamma(y + 1) + t * log(t / (t + mu)) + y * log(mu / (t + mu))) / lam,
        lambda mu, rest, lam, t: 1 / (lam * (mu + mu**2 / t)),
    ),
    "tweedie": (tweedie_density, lambda mu, rest, lam, p: 1 / (lam * mu**p)),
    "von_mises": (
        lambda y, mu, rest, lam, s: cos(y - mu) / lam - log(2 * pi * besseli(0, 1 / lam)),
        lambda mu, rest, lam, s: besseli(1, 1 / lam) / besseli(0, 1 / lam) / lam,
    ),
    "beta": (
        lambda y, mu, rest, lam, s: (mu / lam - 1) * log(y) + (rest / lam - 1) * log(1 - y) - log(beta(mu / lam, rest / lam)),
        lambda mu, rest, lam, s: (psi(1, mu / lam) + psi(1, rest / lam)) / lam**2,
    ),
}

CASES = [("binomial", link, y, eta, lam, 0) for link in ("logit", "probit", "cloglog") for y, lam in ((0, 1), (1, 1), (0.25, 0.125)) for eta in (-40, -9, -0.4, 0.2, 3, 40)]
CASES += [("poisson", "log", y, eta, 1, 0) for y, eta in ((0, -40), (0, 40), (1, -40), (1, 40), (1e4, 9.25))]
CASES += [(family, "log", y, eta, lam, 0) for family in ("gamma", "inverse_gaussian") for y, eta, lam in ((2, -40, 0.5), (2, 40, 0.5), (1.001, 0, 1e-6), (1e-9, 1, 50))]
CASES += [("negative_binomial", "log", y, eta, 1, t) for y, eta, t in ((0, -40, 2), (0, 40, 2), (3, -40, 2), (3, 40, 2), (7, 1, 1e-6), (7, 1, 1e4), (0, 1, 1e9), (7, 1, 1e12))]
CASES += [("tweedie", "log", *case) for case in ((0, -40, 1, 1.5), (0, 40, 1, 1.5), (2, 1, 1e-3, 1.5), (1e-8, 0, 2, 1.3), (3.3, 1, 0.7, 1.02), (0.4, 0, 1.5, 1.99), (500, 6, 20, 1.7))]
CASES += [("von_mises", "tan_half", y, eta, lam, 0) for y, eta, lam in ((1e-4, 0, 1e-8), (3, -40, 0.5), (-1, 0.3, 1e4), (1, 0.3, 1 / 21.5), (1, 0.3, 1 / 22.5))]
CASES += [("beta", "logit", y, eta, lam, 0) for y, eta, lam in ((1e-12, -9, 0.1), (0.3, 9, 0.1), (0.501, 0, 1e-4), (0.9, 1, 40))]

with open(__file__.replace(".py", ".csv"), "w") as out:
    print("family,link,y,eta,lambda,shape,log_density,score,curvature,curvature_slope,information,information_slope,by_log_dispersion,by_shape", file=out)
    for family, link, *numbers in CASES:
        (density, information), inverse, (y, eta, lam, shape) = FAMILIES[family], LINKS[link], map(mpf, numbers)
        f = lambda e=eta, l=lam, s=shape: density(y, *inverse(e), l, s)
        slope = lambda e: diff(lambda x: inverse(x)[0], e) if link == "tan_half" or inverse(e)[0] < 0.5 else -diff(lambda x: inverse(x)[1], e)
        w = lambda e: information(*inverse(e), lam, shape) * slope(e) ** 2
        row = [f(), diff(f, eta), -diff(f, eta, 2), -diff(f, eta, 3), w(eta), diff(w, eta), lam * diff(lambda l: f(l=l), lam), diff(lambda s: f(s=s), shape) if shape else 0]
        print(family, link, *numbers, *(repr(float(x)) for x in row), sep=",", file=out)
