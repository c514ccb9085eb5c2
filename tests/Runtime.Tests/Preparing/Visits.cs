using CondInf.Compiler;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Design;
using CondInf.Runtime.Tests.Answers;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Preparing;

/// <summary>The data that peers.R writes, and fits for the values that the tests hold.</summary>
internal static class Visits
{
    public static Analysed Fit(string model, string method = "laplace(reml = true)")
    {
        var compiled = ModelCompiler.Compile(
            ModelCompiler.Check(new SourceText("model.cim", $"{model}\nmethod {method}"))
        );
        var table = ModelData.Read(
            compiled.Ir,
            Repository.PathOf("tests", "Runtime.Tests", "Preparing", "visits.csv"),
            1
        );
        var analysis = Fitter.Analyse(compiled, DesignBuilder.Build(compiled.Ir, table));
        return new Analysed(analysis, analysis.WithoutRows(table));
    }

    public static double[] Coefficients(this Analysed own) =>
        [.. own.Fit.Responses[0].Fixed.Select(term => term.Estimate.Value)];

    /// <summary>The one error that the compiler finds in a model, with its cure.</summary>
    public static string Refusal(string model)
    {
        var error = Assert.Single(ModelCompiler.Check(new SourceText("model.cim", model)).Diagnostics);
        return $"{error.Message} / {error.Cure}";
    }
}
