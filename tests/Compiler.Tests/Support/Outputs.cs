using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

/// <summary>Everything that a kernel says about some rows.</summary>
internal sealed class Outputs
{
    private readonly Dictionary<string, double[]> columns = [];

    public Outputs(Kernel kernel, double[] y, double[] eta, double[] weight, double lambda, double shape)
    {
        double[] Column(string name) => columns[name] = new double[y.Length];
        var rows = new KernelRows(y, eta, weight, lambda, shape);
        kernel.Score(rows, Column("quick value"), Column("quick score"));
        kernel.Newton(rows, Column("value"), Column("score"), Column("curvature"), Column("information"));
        kernel.Slopes(rows, Column("curvature by eta"), Column("information by eta"));
        kernel.Sensitivity(
            rows,
            Nuisance.LogDispersion,
            Column("value by lambda"),
            Column("score by lambda"),
            Column("curvature by lambda")
        );
        kernel.Sensitivity(
            rows,
            Nuisance.Shape,
            Column("value by shape"),
            Column("score by shape"),
            Column("curvature by shape")
        );
        kernel.Normaliser(rows, Column("normaliser"), Column("normaliser by lambda"), Column("normaliser by shape"));
        kernel.Mean(eta, Column("mean"), Column("mean by eta"));
        kernel.Link(columns["mean"], Column("link"));
    }

    public IEnumerable<string> Names => columns.Keys;

    public double LogDensity => this["value"] + this["normaliser"];

    public double this[string name, int row = 0] => columns[name][row];

    public static Outputs Of(Kernel kernel, double y, double eta, double weight, double lambda, double shape) =>
        new(kernel, [y], [eta], [weight], lambda, shape);
}
