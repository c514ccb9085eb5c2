using CondInf.Model;
using CondInf.Reports.Json;
using CondInf.Reports.Text;
using CondInf.Runtime.Results;

namespace CondInf;

/// <summary>
/// A fitted model. It never changes, and holds none of the rows. A number that does not exist is NaN.
/// </summary>
public sealed class FitResult
{
    private readonly Fit fit;

    internal FitResult(Fit fit)
    {
        // Reading the predictions here lets go of the rows, and of the fit's cancellation token.
        Clusters = [.. fit.Clusters.Select(cluster => new ClusterResult(cluster))];
        ResidualCorrelations = [.. fit.Correlations.Select(correlation => new CorrelationResult(correlation))];
        Responses = [.. fit.Responses.Select(response => new ResponseResult(response))];
        this.fit = fit;
    }

    /// <summary>The estimator that ran: never <see cref="MethodKind.Auto"/>.</summary>
    public MethodKind Method => fit.Method.Kind;

    /// <summary>Whether the conditional method is the corrected one, whose effects are those within levels.</summary>
    public bool IsCorrected => fit.Method.Corrected;

    /// <summary>Whether the likelihood is the restricted one.</summary>
    public bool IsRestricted => fit.Method.Reml;

    /// <summary>If false, the numbers are those of the last step, and must not be reported.</summary>
    public bool Converged => fit.Converged;

    /// <summary>With every constant; restricted under REML. The conditional method and PQL have none.</summary>
    public double LogLikelihood => fit.Likelihood?.LogLikelihood ?? double.NaN;

    /// <summary>Akaike's criterion, from <see cref="LogLikelihood"/>.</summary>
    public double Aic => fit.Likelihood?.Aic ?? double.NaN;

    /// <summary>Schwarz's criterion, from <see cref="LogLikelihood"/>.</summary>
    public double Bic => fit.Likelihood?.Bic ?? double.NaN;

    /// <summary>In the order of the model.</summary>
    public ImmutableArray<ResponseResult> Responses { get; }

    /// <summary>In the order in which the model first uses them.</summary>
    public ImmutableArray<ClusterResult> Clusters { get; }

    /// <summary>In the order of their first responses.</summary>
    public ImmutableArray<CorrelationResult> ResidualCorrelations { get; }

    /// <summary>The reasons to doubt the numbers. Show them to whoever reads the result.</summary>
    public ImmutableArray<Diagnostic> Warnings => fit.Warnings;

    /// <summary>The summary that <c>cimc fit</c> prints. It is for people, and its layout may change.</summary>
    /// <param name="withLevels">Also lists each level's predicted components.</param>
    public string ToText(bool withLevels = false)
    {
        using var culture = CultureScope.Invariant();
        return FitText.Of(fit, withLevels);
    }

    /// <summary>
    /// The document that <c>cimc fit --format json</c> prints, which <c>fit.schema.json</c> describes.
    /// </summary>
    /// <param name="withLevels">Also lists each level's predicted components.</param>
    public string ToJson(bool withLevels = false)
    {
        using var culture = CultureScope.Invariant();
        return FitJson.Of(fit, withLevels);
    }

    /// <summary>As <see cref="ToText"/>.</summary>
    public override string ToString() => ToText();
}
