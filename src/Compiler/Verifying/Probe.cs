using System.Globalization;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Verifying;

/// <summary>Calls a kernel on a few values.</summary>
internal sealed class Probe(Kernel kernel, double shape)
{
    /// <summary>A point inside an interval. It moves from one end to the other as u crosses the real line.</summary>
    public static double Inside(Interval range, double u) =>
        (double.IsFinite(range.Low), double.IsFinite(range.High)) switch
        {
            (true, true) => range.Low + ((range.High - range.Low) / (1 + Math.Exp(-u))),
            (true, false) => range.Low + Math.Exp(u),
            (false, true) => range.High - Math.Exp(-u),
            _ => u,
        };

    public static string Show(double value) => value.ToString("G4", CultureInfo.InvariantCulture);

    public double Link(double mean)
    {
        double[] eta = [0];
        kernel.Link([mean], eta);
        return eta[0];
    }

    public double Mean(double eta)
    {
        double[] mean = [0];
        kernel.Mean([eta], mean, slope: [0]);
        return mean[0];
    }

    public Readings At(double[] y, double eta, double weight, double dispersion)
    {
        double[] Filled(double value)
        {
            var column = new double[y.Length];
            Array.Fill(column, value);
            return column;
        }

        var readings = new Readings(Filled(0), Filled(0), Filled(0), Filled(0));
        var rows = new KernelRows(y, Filled(eta), Filled(weight), dispersion, shape);
        kernel.Newton(rows, readings.Value, readings.Score, Filled(0), readings.Information);
        kernel.Normaliser(rows, readings.Normaliser, Filled(0), Filled(0));
        return readings;
    }
}

internal sealed record Readings(double[] Value, double[] Score, double[] Information, double[] Normaliser);
