using CondInf.Model.Ir;
using CondInf.Model.Kernels;
using CondInf.Runtime.Design;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime;

/// <summary>
/// A first fit spends a quarter of a second on .NET's compilation of its own code. Fitting a toy table with the model's kernels
/// does that work on a spare core while the real data is being read. Nothing of its result is kept.
/// </summary>
internal static class Rehearsal
{
    private const int Levels = 6, Rows = 48, MostKernels = 3;

    public static void Start(CompiledModel model) => new Thread(() => Run(model)) { IsBackground = true }.Start();

    /// <summary>The number of toy fits that ran to their end.</summary>
    internal static int Run(CompiledModel model)
    {
        int finished = 0;
        foreach (var response in model.Ir.Responses.DistinctBy(response => response.Link.KernelKey).Take(MostKernels))
        {
            try
            {
                Fitter.Fit(Problem.Prepare(model, Toy(response), new Workers(1)), new MethodIr(model.Ir.Method.Kind));
                finished++;
            }
            catch (Exception)
            {
                // The toy values may not suit a user's own family. The real fit reports whatever matters.
            }
        }
        return finished;
    }

    private static ModelDesign Toy(ResponseIr response)
    {
        var (support, outcomes) = (response.Family.Support, response.Family.Outcomes);
        double[] x = new double[Rows], y = new double[Rows];
        int[] levels = new int[Rows], rows = new int[Rows];
        for (int i = 0; i < Rows; i++)
        {
            (rows[i], levels[i], x[i]) = (i, i % Levels, Math.Sin(i));
            double share = (2 + levels[i] + (i % 7)) / 16.0, low = double.IsFinite(support.Low) ? support.Low : 0;
            y[i] = outcomes == OutcomeKind.Counts ? low + (160 * share) : double.IsFinite(support.High) ? low + (share * (support.High - low)) : low + share;
        }

        var intercept = new DesignColumn("(Intercept)", "(Intercept)", null);
        double[]? trials = outcomes == OutcomeKind.Proportions ? Array.ConvertAll(x, _ => 160.0) : null;
        var design = new ResponseDesign(response, rows, y, trials, null, [intercept, new DesignColumn("x", "x", x)], [new RandomDesign(0, levels, [intercept])], 0, null);
        var cluster = new ClusterIr("toy", [], new CovarianceIr(CovarianceKind.Unstructured), null, response.Span);
        return new ModelDesign([design], [new ClusterDesign(cluster, new string[Levels])], Rows, Rows, []);
    }
}
