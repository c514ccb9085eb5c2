using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Estimation;

/// <summary>
/// A likelihood with β integrated out by Laplace's method: f(θ, β̂) + ½ log |H|, where f is minus the log likelihood, θ its
/// variance parameters, and H its curvature in β at the maximum β̂. For Gaussian responses that is REML.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#the-restricted-likelihood-of-any-family.</remarks>
internal sealed class RestrictedLikelihood : Objective
{
    /// <summary>Of the differences in β, in standard errors. Second differences need a long one.</summary>
    private const double Step = 0.1;

    /// <summary>The directions of the differences count as orthogonal under H if no cosine is larger.</summary>
    private const double MaxCosine = 2e-3;

    private const int MaxRotations = 4;

    private readonly Objective full;
    private readonly int variances,
        count;
    private readonly Func<double[], bool> isFar;
    private Profile last;
    private double lowest = double.PositiveInfinity;

    /// <param name="full">Its parameters are θ and then β.</param>
    /// <param name="start">Of all of them.</param>
    /// <param name="isFar">Whether some θ lies beyond any that the restriction should lead to.</param>
    public RestrictedLikelihood(Objective full, int variances, double[] start, Func<double[], bool> isFar)
    {
        this.isFar = isFar;
        this.full = full;
        this.variances = variances;
        count = start.Length - variances;
        var information = full.ApproximateHessian(start).Slice(variances, variances, count, count);
        var directions = information.Cholesky().TriangularInverse().Transposed();
        last = new Profile(
            new Point(start, 0, []),
            directions,
            directions.Transposed().Gram(),
            new Matrix(count, variances),
            []
        );
    }

    public override double DifferenceStep => 0.02;

    public override double Resolution => 1e-6;

    /// <summary>The differences leave H an error, which the value feels sooner than the gradient.</summary>
    public override double ValueTolerance => Math.Max(full.ValueTolerance, 3e-3);

    public override bool IsCostly => variances > 3;

    /// <summary>
    /// The criterion improves without end. It does where the scale of β grows with σ, as for binary rows that seldom
    /// change within a level. Every later evaluation then fails at once.
    /// </summary>
    public bool HasRunAway { get; private set; }

    /// <summary>θ and β̂ as of the last evaluation.</summary>
    public double[] Last => last.Point.X;

    /// <summary>About how many evaluations of the likelihood a whole search takes.</summary>
    public static double Evaluations(int variances, int coefficients) =>
        ((3 * coefficients) + 3) * (8 + (3 * variances));

    public override double MaxStep(int parameter) => full.MaxStep(parameter);

    public override Matrix ApproximateHessian(double[] x) =>
        full.ApproximateHessian([.. x, .. Last[variances..]]).Slice(0, 0, variances, variances);

    public override Point Evaluate(double[] x)
    {
        if (HasRunAway || At(x) is not { } profile)
            return Point.Infeasible(x);
        double value = profile.Point.Value - profile.Covariance.Cholesky().LogPivots();
        HasRunAway = value < lowest && isFar(x);
        lowest = Math.Min(lowest, value);
        double[] whole = Simd.Add(profile.Point.Gradient, profile.PenaltyGradient);
        double[] gradient = Simd.Add(
            whole.AsSpan(0, variances),
            profile.FixedSlopes.Transposed() * whole.AsSpan(variances)
        );
        return new Point(x, value, gradient);
    }

    /// <summary>
    /// The optimum among all the parameters. β has the covariance H⁻¹ about β̂(θ), and follows θ along that one's axes.
    /// </summary>
    public CoefficientErrors? Expand(Optimum optimum)
    {
        if (HasRunAway || At(optimum.X) is not { } centre)
            return null;
        List<ErrorAxis> axes = [];
        List<Matrix> moves = [];
        foreach (var axis in optimum.Axes)
        {
            // Along a flat axis the differences hold only their own error.
            var beside = axis.IsFlat ? null : At(Simd.Axpy(DifferenceStep, axis.Direction, optimum.X));
            double[] following = axis.IsFlat ? new double[count] : centre.FixedSlopes * axis.Direction;
            axes.Add(axis with { Direction = [.. axis.Direction, .. following] });
            moves.Add(
                beside is null
                    ? new Matrix(count, count)
                    : axis.Length / DifferenceStep * (beside.Covariance - centre.Covariance)
            );
            last = centre;
        }
        var root = centre.Covariance.Cholesky();
        for (int a = 0; a < count; a++)
        {
            axes.Add(new ErrorAxis([.. new double[variances], .. root.Row(a)], 1, IsFlat: false));
            moves.Add(new Matrix(count, count));
        }
        var whole = new Optimum(centre.Point.X, optimum.Value, [.. axes], optimum.UnconvergedParameter);
        return new CoefficientErrors(whole, centre.Covariance, [.. moves]);
    }

    private Profile? At(double[] theta)
    {
        double[] predicted = Simd.Add(Last.AsSpan(variances), last.FixedSlopes * Simd.Subtract(theta, Last));
        var section = new FixedSection(full, theta);
        var start = section.Evaluate(predicted);
        if (!start.IsFinite)
            start = section.Evaluate(Last[variances..]);
        var search = QuasiNewton.Descend(section, new Search(start, last.Covariance), tolerance: 1e-9);
        if (!search.Point.IsFinite || search.Decrement > 1e-4)
            return null;

        var profile = Differentiate(section.WholePoint(search.Point), last.Directions);
        last = profile ?? last;
        return profile;
    }

    /// <summary>
    /// Differences of the gradient along directions that H makes orthonormal. The first ones give H and the slope of β̂.
    /// The second ones sum to tr(H⁻¹ ∂H), in every parameter at once.
    /// </summary>
    private Profile? Differentiate(Point centre, Matrix directions)
    {
        int size = variances + count;
        for (int rotation = 0; ; rotation++)
        {
            var first = new Matrix(count, size);
            var second = new Matrix(count, size);
            for (int a = 0; a < count; a++)
            {
                double[] direction = [.. new double[variances], .. directions.Row(a)];
                var above = full.Evaluate(Simd.Axpy(Step, direction, centre.X));
                var below = full.Evaluate(Simd.Axpy(-Step, direction, centre.X));
                if (!above.IsFinite || !below.IsFinite)
                    return null;
                Simd.AddScaled(first.Row(a), 1 / (2 * Step), Simd.Subtract(above.Gradient, below.Gradient));
                Simd.AddScaled(
                    second.Row(a),
                    1 / (Step * Step),
                    Simd.Axpy(-2, centre.Gradient, Simd.Add(above.Gradient, below.Gradient))
                );
            }

            var curvature = (first.Slice(0, variances, count, count) * directions.Transposed()).Symmetrised();
            if (curvature.StrictCholesky() is null)
                return null;
            if (!IsNearlyIdentity(curvature) && rotation < MaxRotations)
            {
                var (values, vectors) = curvature.Eigen();
                directions = Matrix.Of(count, count, (a, b) => vectors[a, b] / Math.Sqrt(values[a])) * directions;
                continue;
            }

            var penaltyGradient = new double[size];
            for (int a = 0; a < count; a++)
                Simd.AddScaled(penaltyGradient, 0.5 / curvature[a, a], second.Row(a));
            var back = directions.Transposed() * curvature.Inverse();
            var rescaled = Matrix.Of(count, count, (a, j) => directions[a, j] / Math.Sqrt(curvature[a, a]));
            return new Profile(
                centre,
                rescaled,
                (back * directions).Symmetrised(),
                -1 * back * first.Slice(0, 0, count, variances),
                penaltyGradient
            );
        }
    }

    private static bool IsNearlyIdentity(Matrix curvature)
    {
        for (int a = 0; a < curvature.Rows; a++)
        {
            if (curvature[a, a] is < 0.5 or > 2)
                return false;
            for (int b = 0; b < a; b++)
            {
                if (Math.Abs(curvature[a, b]) > MaxCosine)
                    return false;
            }
        }
        return true;
    }

    /// <param name="Point">The likelihood at θ and β̂.</param>
    /// <param name="Directions">Rows that H makes nearly orthonormal.</param>
    /// <param name="Covariance">H⁻¹</param>
    /// <param name="FixedSlopes">∂β̂/∂θ</param>
    /// <param name="PenaltyGradient">Of ½ log |H|, in θ and β.</param>
    private sealed record Profile(
        Point Point,
        Matrix Directions,
        Matrix Covariance,
        Matrix FixedSlopes,
        double[] PenaltyGradient
    );

    /// <summary>The likelihood in β at one θ. It remembers the rest of the last gradient.</summary>
    private sealed class FixedSection(Objective full, double[] theta) : Objective
    {
        private (Point Part, Point Whole)? latest;

        public override double ValueTolerance => full.ValueTolerance;

        public override Point Evaluate(double[] x)
        {
            var whole = full.Evaluate([.. theta, .. x]);
            latest = (new Point(x, whole.Value, whole.Gradient[theta.Length..]), whole);
            return latest.Value.Part;
        }

        public override Matrix ApproximateHessian(double[] x) =>
            full.ApproximateHessian([.. theta, .. x]).Slice(theta.Length, theta.Length, x.Length, x.Length);

        public Point WholePoint(Point part) =>
            ReferenceEquals(latest?.Part, part) ? latest.Value.Whole : full.Evaluate([.. theta, .. part.X]);
    }
}
