using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// One response's likelihood as a normal factor in its components b: exp(Shifts'b - ½ b' Products b).
/// </summary>
internal interface IResponseFactor
{
    /// <summary>In the layout of the response's cross products.</summary>
    double[] Products { get; }

    /// <summary>In the layout of its coefficients.</summary>
    double[] Shifts { get; }

    /// <summary>E[score | data] of each row, as of the last <see cref="Finish"/>.</summary>
    double[] RowScores { get; }

    /// <summary>Moves to other parameters, keeping what it can of the fit at the last ones.</summary>
    /// <param name="coefficients">They hold β and no b.</param>
    void MoveTo(double[] coefficients, FamilyParameters family);

    /// <summary>
    /// Takes the posterior of b, and returns its squared distance from the one that the factor was fitted for.
    /// </summary>
    /// <param name="covariances">Made on demand, in the layout of the cross products.</param>
    double Compare(double[] means, Func<double[]> covariances);

    /// <summary>
    /// Fits again the parts that are further off than their share of a tolerance. False if one has no fit.
    /// </summary>
    bool Refit(double tolerance, double damping);

    /// <summary>
    /// The log of the factor at the posterior mean, and its mean derivatives in the response's own parameters.
    /// </summary>
    /// <param name="levelWeights">If given, each level of a lone cluster counts so much in all the derivatives.</param>
    (double Value, double[] NuisanceScores) Finish(double[]? levelWeights);

    /// <summary>Adds that log to the levels of a lone cluster. Rows without a level count with the first.</summary>
    void AddValues(double[] byLevel);
}
