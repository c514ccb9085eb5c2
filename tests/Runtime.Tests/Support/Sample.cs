using System.Globalization;
using System.Text;
using CondInf.Compiler;
using CondInf.Data;
using CondInf.Model.Diagnostics;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Tests.Support;

/// <summary>A model with its design.</summary>
internal sealed record Case(CompiledModel Model, ModelDesign Design)
{
    public static Case Of(string model, string dataPath)
    {
        var compiled = ModelCompiler.Compile(ModelCompiler.Check(new SourceText("model.cim", model)));
        return new Case(
            compiled,
            DesignBuilder.Build(compiled.Ir, TableReader.Read(dataPath, new(), DesignBuilder.ColumnsOf(compiled.Ir), 1))
        );
    }

    public Fit Fit(int threads = 1) => Fitter.Fit(Model, Design, threads);

    public Problem Problem() => Structure.Problem.Prepare(Model, Design, new Workers(1));
}

/// <summary>A simulated table, built column by column from a seed.</summary>
internal sealed class Sample(int rows, int seed)
{
    private readonly Dictionary<string, double[]> columns = [];

    public RandomSource Random { get; } = new(seed);

    public int Rows => rows;

    public double[] this[string name] => columns[name];

    /// <summary>Levels `g` of equal size, a standard normal `x`, and a treatment `trt` of every other level.</summary>
    public static Sample Balanced(int levels, int size, int seed)
    {
        var sample = new Sample(levels * size, seed);
        return sample
            .With("g", row => row / size)
            .With("x", _ => sample.Random.NextNormal())
            .With("trt", row => row / size % 2);
    }

    /// <summary>NaN is a missing value.</summary>
    public Sample With(string name, Func<int, double> valueOfRow)
    {
        columns[name] = [.. Enumerable.Range(0, rows).Select(valueOfRow)];
        return this;
    }

    /// <summary>One draw for each level of a column, given for each row.</summary>
    public T[] ByLevel<T>(string cluster, Func<T> draw)
    {
        Dictionary<double, T> drawn = [];
        return Array.ConvertAll(columns[cluster], level =>
            drawn.TryGetValue(level, out var known) ? known : drawn[level] = draw()
        );
    }

    public double[] Effects(string cluster, double deviation) =>
        ByLevel(cluster, () => deviation * Random.NextNormal());

    public Sample Reordered(int[] order)
    {
        var sample = new Sample(order.Length, seed);
        foreach (var (name, values) in columns)
            sample.With(name, row => values[order[row]]);
        return sample;
    }

    public Case Under(string model)
    {
        var text = new StringBuilder().AppendJoin(',', columns.Keys).Append('\n');
        for (int row = 0; row < rows; row++)
            text.AppendJoin(
                    ',',
                    columns.Values.Select(values =>
                        double.IsNaN(values[row]) ? "NA" : values[row].ToString("R", CultureInfo.InvariantCulture)
                    )
                )
                .Append('\n');
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, text.ToString());
            return Case.Of(model, path);
        }
        finally
        {
            File.Delete(path);
        }
    }

    public Fit Fit(string model) => Under(model).Fit();
}
