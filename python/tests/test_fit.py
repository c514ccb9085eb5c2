import datetime
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import condinf
from condinf._server import resident


def least_squares(y: pd.Series, *columns: pd.Series) -> list[float]:
    matrix = np.column_stack([np.ones(len(y)), *columns]).astype(float)
    return list(np.linalg.lstsq(matrix, y.to_numpy(float), rcond=None)[0])


def test_a_balanced_fit_has_the_closed_form(trial: pd.DataFrame) -> None:
    fit = condinf.fit("y ~ x + f + (1 | g)", trial)
    assert list(fit.coefficients.term) == ["(Intercept)", "x", "fNA", "f 01"]
    expected = least_squares(trial.y, trial.x, trial.f == "NA", trial.f == " 01")
    assert_allclose(fit.coefficients.estimate, expected)

    # REML gives the estimates of the analysis of variance.
    errors = trial.y - expected[0] - expected[1] * trial.x - np.array([0, *expected[2:]])[trial.f.cat.codes]
    means = errors.groupby(trial.g).transform("mean")
    within = ((errors - means) ** 2).sum() / (216 - 12 - 3)
    between = ((means**2).sum() / 11 - within) / 18
    assert_allclose([fit.parameters.estimate[0], fit.covariances.covariance[0]], [within, between], rtol=1e-5)
    assert_allclose(fit.icc().estimate, between / (between + within), rtol=1e-5)
    assert_allclose(fit.anova().denominator_df, 201, rtol=1e-4)
    assert_allclose(
        fit.means("f")["means"]["mean"],
        trial.y.groupby(trial.f).mean()
        - means.mean()
        + expected[1] * (trial.x.mean() - trial.x.groupby(trial.f).mean()),
    )
    assert_allclose(fit.levels.shrunken, errors.groupby(trial.g).mean() * between / (between + within / 18), rtol=1e-5)


def test_predictions_keep_the_index_and_warn_of_new_levels(trial: pd.DataFrame) -> None:
    trial.loc["row 3", "y"] = np.nan
    fit = condinf.fit("y ~ x + (1 | g)", trial, method="laplace")
    assert_allclose(fit.predict()["mean"].drop("row 3"), fit.fitted.fitted.dropna())
    assert fit.fitted.fitted.isna().idxmax() == "row 3"

    new = pd.DataFrame({"x": [1.0, 2.0], "g": [4, 99], "other": [[], []]}, index=[7, 5])
    with pytest.warns(condinf.CondInfWarning, match="CIM4312") as caught:
        predicted = fit.predict(new)
    assert caught[0].filename == __file__
    intercept, slope = fit.coefficients.estimate
    assert_allclose(predicted["mean"][[7, 5]], [intercept + slope + fit.levels.shrunken[4], intercept + 2 * slope])


def test_a_list_of_formulas_is_the_joint_model_of_that_text(trial: pd.DataFrame, tmp_path: Path) -> None:
    joint = condinf.fit(["y ~ x + (1 | g)", "count ~ x + (1 | g)"], trial, family=[None, "poisson"], method="laplace")
    text = "response y ~ x + (1 | g)\nresponse count ~ x + (1 | g) { family poisson }\nmethod laplace"
    (tmp_path / "model.cim").write_text('data "absent.csv"\n' + text)
    for model in (text, str(tmp_path / "model.cim")):
        assert condinf.fit(model, trial).result == joint.result
    assert list(joint.covariances.kind) == ["sd", "correlation", "sd"]
    assert list(joint.ask("graph")["partial_correlations"].estimate) == pytest.approx([joint.covariances.estimate[1]])

    apart = condinf.fit(text + "\nrandom g ~ normal(covariance = diagonal)", trial)
    test = condinf.compare("laplace", joint=joint, apart=apart).loc["joint"]
    assert (test.against, test.df) == ("apart", 1)
    assert test.statistic == pytest.approx(2 * (joint.log_likelihood - apart.log_likelihood))


def test_every_kind_of_column_arrives(trial: pd.DataFrame) -> None:
    steps = np.arange(216) ** 2 % 37
    trial["größe cm"] = pd.Series(steps, trial.index, "Int64").mask(steps == 1)
    trial["old"] = (trial.g > 6).astype(object).mask(steps == 4, None)
    trial["day"] = [datetime.date(2024, 1, 1) + datetime.timedelta(int(step**2)) for step in steps]
    trial["time"] = pd.Timestamp("2024-03-30", tz="Europe/Copenhagen") + pd.to_timedelta(np.arange(216) ** 2, "min")
    trial["arm"] = np.where(steps % 2 == 0, "b", "a")
    fit = condinf.fit("y ~ `größe cm` + old + day + time + arm", trial)
    kept = trial.dropna()
    days = pd.to_datetime(kept.day).astype("int64") / 86400e9
    columns = [kept["größe cm"], kept.old, days, kept.time.astype("int64") / 86400e9, kept.arm == "b"]
    assert_allclose(fit.coefficients.estimate[1:], least_squares(kept.y, *columns)[1:], rtol=1e-6)

    trial["id"] = 2**60 + trial.g
    assert condinf.fit("y ~ x + (1 | id)", trial).levels.level[1] == str(2**60 + 1)


def test_errors_have_their_codes_and_name_the_cure(trial: pd.DataFrame) -> None:
    with pytest.raises(condinf.CondInfError, match="did you mean `count`") as caught:
        condinf.fit("cuont ~ x", trial, family="poison")
    assert caught.value.codes == ["CIM1103", "CIM3001"]
    with pytest.raises(condinf.CondInfError, match="CIM2012"):
        condinf.fit("y ~ x", trial.assign(x=np.inf))
    with pytest.raises(condinf.CondInfError, match="mcmc"):
        condinf.fit("y ~ x", trial, method="mcmc")
    with pytest.raises(TypeError, match="`x` must hold only"):
        condinf.fit("y ~ x", trial.assign(x=[1, "a"] * 108))
    with pytest.raises(ValueError, match="two columns named `x`"):
        condinf.fit("y ~ x", pd.concat([trial, trial.x], axis="columns"))
    with pytest.raises(ValueError, match="goes with a formula"):
        condinf.fit("response y ~ x", trial, family="poisson")
    assert len(condinf.fit("response ~ x", trial.rename(columns={"y": "response"})).coefficients) == 2


def test_a_fit_that_did_not_converge_is_never_silent() -> None:
    g, after = np.repeat(np.arange(60), 2), np.tile([0, 1], 60)
    pairs = {"g": g, "after": after, "y": np.where(g % 5 == 2, after, g % 5 > 2)}
    with pytest.warns(condinf.CondInfWarning) as caught:
        fit = condinf.fit("y ~ after + (1 | g)", pairs, family="binomial")
    assert caught[0].category is condinf.ConvergenceWarning
    assert "did not converge" in fit._repr_html_()
    with pytest.warns(condinf.ConvergenceWarning):
        fit.coefficients


def test_a_notebook_and_a_report_show_labels_as_text(trial: pd.DataFrame, tmp_path: Path) -> None:
    fit = condinf.fit("y ~ f + (1 | g)", trial.assign(f=trial.f.cat.rename_categories({"NA": "<b>"})))
    assert "f<b>" in repr(fit.summary())
    for page in (fit._repr_html_(), fit.summary()._repr_html_(), fit.report(tmp_path / "fit.html").read_text()):
        assert "f&lt;b&gt;" in page and "f<b>" not in page


def test_a_pickled_fit_answers_in_a_new_server_without_its_files(trial: pd.DataFrame, tmp_path: Path) -> None:
    (tmp_path / "links.cim").write_text("# Nothing but a comment.")
    (tmp_path / "model.cim").write_text('import "links.cim"\nresponse y ~ x + (1 | g)')
    fit = condinf.fit(tmp_path / "model.cim", trial)
    expected = fit.predict(), fit.simulate(2, seed=3)
    (tmp_path / "links.cim").unlink()
    trial["x"] = 0
    resident.stop()
    again = pickle.loads(pickle.dumps(fit))
    pd.testing.assert_frame_equal(again.predict(), expected[0])
    pd.testing.assert_frame_equal(again.simulate(2, seed=3), expected[1])


def test_further_formulas_go_into_the_block(trial: pd.DataFrame) -> None:
    trial["count"] *= np.random.default_rng(2).random(216) < 0.7
    fit = condinf.fit("count ~ x + (1 | g)", trial, family="poisson", zero_inflation="~ 1", method="laplace")
    logit = fit.coefficients.set_index("term").estimate["zero_inflation (Intercept)"]
    assert logit == pytest.approx(np.log(0.3 / 0.7), abs=0.5)
    assert_allclose(fit.predict().part_zero_inflation, 1 / (1 + np.exp(-logit)))
