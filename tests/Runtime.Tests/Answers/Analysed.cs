using System.Globalization;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Runtime.Answers;
using CondInf.Runtime.Design;
using CondInf.Runtime.Results;
using CondInf.Runtime.Tests.Support;
using CondInf.Tests;

namespace CondInf.Runtime.Tests.Answers;

/// <summary>A model fitted to some columns of a sample.</summary>
internal sealed record Analysed(Analysis Analysis, FittedModel Fitted)
{
    /// <summary>The tests of rates run this many times their data sets, for the figures in the manual.</summary>
    public static int Effort { get; } =
        int.Parse(Environment.GetEnvironmentVariable("CIMC_TEST_EFFORT") ?? "1", CultureInfo.InvariantCulture);

    public Fit Fit => Analysis.Fit;

    public static Analysed Of(Sample sample, string columns, string model)
    {
        var compiled = ModelCompiler.Compile(ModelCompiler.Check(new SourceText("model.cim", model)));
        var rows = Enumerable
            .Range(0, sample.Rows)
            .Select(row =>
                string.Join(
                    ',',
                    columns
                        .Split(',')
                        .Select(name =>
                            double.IsNaN(sample[name][row])
                                ? "NA"
                                : sample[name][row].ToString(CultureInfo.InvariantCulture)
                        )
                )
            );
        var table = Read(string.Join('\n', rows.Prepend(columns)), DesignBuilder.ColumnsOf(compiled.Ir));
        var analysis = Fitter.Analyse(compiled, DesignBuilder.Build(compiled.Ir, table));
        return new Analysed(analysis, analysis.WithoutRows(table));
    }

    public static Analysed Example(string data, string model)
    {
        var compiled = ModelCompiler.Compile(ModelCompiler.Check(new SourceText("model.cim", model)));
        string path = Repository.PathOf("examples", "data", data + ".csv");
        var table = TableReader.Read(path, new(), DesignBuilder.ColumnsOf(compiled.Ir), 1);
        var analysis = Fitter.Analyse(compiled, DesignBuilder.Build(compiled.Ir, table));
        return new Analysed(analysis, analysis.WithoutRows(table));
    }

    public static Analysis Of(Sample sample, string model) => Analyse(sample.Under(model));

    public IReadOnlyList<Prediction> Predict(
        string csv,
        PredictionTarget target,
        bool withIntervals = false,
        int response = 0
    ) =>
        Fitted
            .Predict(
                Read(csv, Fitted.Columns),
                new PredictionRequest(target, Fit.Responses[response].Ir.Name, withIntervals)
            )
            .Items[0]
            .Rows;

    private static Analysis Analyse(Case own) => Fitter.Analyse(own.Model, own.Design);

    private static Table Read(string csv, ColumnRequest request)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, csv);
            return TableReader.Read(path, new(), request, 1);
        }
        finally
        {
            File.Delete(path);
        }
    }
}
