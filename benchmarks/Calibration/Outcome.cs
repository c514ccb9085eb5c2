using CondInf.Model.Diagnostics;
using CondInf.Runtime;
using CondInf.Runtime.Results;

namespace CondInf.Calibration;

/// <summary>What the default made of one data set.</summary>
/// <param name="Fit">Null if it was refused or did not converge.</param>
internal sealed record Outcome(Fit? Fit, string[] Codes)
{
    /// <summary>These say how little the data determines, which is true of a correct model too.</summary>
    private static readonly string[] AboutPrecision =
    [
        "CIM4006",
        "CIM4015",
        "CIM4108",
        "CIM4109",
        "CIM4119",
        "CIM4120",
    ];

    public bool Warns => Codes.Length > 0;

    /// <summary>It blames the model or the method.</summary>
    public bool Blames => Codes.Except(AboutPrecision).Any();

    public static Outcome Of(Cell cell, int seed)
    {
        try
        {
            var drawn = cell.Draw(seed);
            var fit = Fitter.Analyse(drawn.Model, drawn.Design).CheckedFit;
            return new Outcome(
                fit.Converged ? fit : null,
                [.. fit.Warnings.Select(warning => warning.Code).Distinct()]
            );
        }
        catch (DiagnosticException refusal)
        {
            return new Outcome(null, [refusal.Diagnostics.First(diagnostic => diagnostic.IsError).Code]);
        }
    }
}
