using CondInf.Model.Kernels;

namespace CondInf.Compiler.Tests;

/// <summary>One row of a response with several predictors, and all that its kernel says about it.</summary>
/// <param name="X">η, and then the further inputs.</param>
internal sealed record ResponseRow(string Model, double Y, double[] X)
{
    // Wider than the one row, so that a kernel that ignores the stride fails.
    private const int Stride = 3;

    public double Weight { get; init; } = 1;

    public double Lambda { get; init; } = 1;

    public double Shape { get; init; }

    public ResponseIr Response => Compile(Model).Ir.Responses[0];

    public Kernel Kernel => Compile(Model).Kernels[Response.Link.KernelKey];

    public double LogDensity => Newton().Value + Normaliser().Value;

    private int Random => Response.RandomPredictors.Length;

    private int Pairs => Random * (Random + 1) / 2;

    private KernelRows Rows
    {
        get
        {
            double[] inputs = [.. X.Skip(1).SelectMany(x => Enumerable.Repeat(double.NaN, Stride - 1).Prepend(x))];
            return new(new[] { Y }, X.AsSpan(0, 1), new[] { Weight }, Lambda, Shape)
            {
                Inputs = inputs,
                Stride = Stride,
            };
        }
    }

    public ResponseRow Moved(int input, double step) =>
        this with
        {
            X = [.. X.Select((x, i) => i == input ? x + step : x)],
        };

    public (double Value, double[] Scores, double[] Curvatures, double Information) Newton()
    {
        var (value, scores, curvatures, information) = (Room(1), Room(Random), Room(Pairs), Room(1));
        Kernel.Newton(Rows, value, scores, curvatures, information);
        return (value[0], First(scores), First(curvatures), information[0]);
    }

    /// <summary>The value, and then the scores.</summary>
    public double[] Score()
    {
        var (value, scores) = (Room(1), Room(Random));
        Kernel.Score(Rows, value, scores);
        return [value[0], .. First(scores)];
    }

    /// <summary>The value, and then its derivative in each predictor.</summary>
    public double[] Scores()
    {
        var (value, scores) = (Room(1), Room(1 + Response.Predictors.Length));
        Kernel.Scores(Rows, value, scores);
        return [value[0], .. First(scores)];
    }

    /// <summary>Those of the curvatures, and then that of the information.</summary>
    public double[] Slopes()
    {
        var (curvatures, information) = (Room(Pairs), Room(1));
        Kernel.Slopes(Rows, curvatures, information);
        return [.. First(curvatures), information[0]];
    }

    /// <summary>The derivatives of the value, the scores and the curvatures.</summary>
    public double[] By(int predictor)
    {
        var (value, scores, curvatures) = (Room(1), Room(Random), Room(Pairs));
        Kernel.ByPredictor(Rows, predictor, value, scores, curvatures);
        return [value[0], .. First(scores), .. First(curvatures)];
    }

    public double[] By(Nuisance parameter)
    {
        var (value, scores, curvatures) = (Room(1), Room(Random), Room(Pairs));
        Kernel.Sensitivity(Rows, parameter, value, scores, curvatures);
        return [value[0], .. First(scores), .. First(curvatures)];
    }

    public (double Value, double ByLogDispersion, double ByShape, double[] Scores) Normaliser()
    {
        var (value, byLambda, byShape, scores) = (Room(1), Room(1), Room(1), Room(Response.Predictors.Length));
        Kernel.Normaliser(Rows, value, byLambda, byShape);
        Kernel.NormaliserScores(Rows, scores);
        return (value[0], byLambda[0], byShape[0], First(scores));
    }

    public double Location()
    {
        double[] mean = Room(1);
        Kernel.Location(Rows, mean);
        return mean[0];
    }

    private static double[] Room(int columns) => [.. Enumerable.Repeat(double.NaN, columns * Stride)];

    private static double[] First(double[] columns) => [.. columns.Where((_, i) => i % Stride == 0)];
}
