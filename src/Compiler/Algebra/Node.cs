namespace CondInf.Compiler.Algebra;

internal enum Op
{
    Constant,
    Variable,

    /// <summary>Value + Σ Weights[i] · Arguments[i]</summary>
    Sum,

    /// <summary>Π Arguments[i] ^ Weights[i]</summary>
    Product,

    /// <summary>Compares two arguments, and gives the third if the comparison holds, else the fourth.</summary>
    IfLess,
    IfEqual,

    Exp,
    Log,
    XLogY,
    Sin,
    Cos,
    Atan,
    Logistic,
    Softplus,
    Pnorm,
    Qnorm,

    /// <summary>
    /// For F = Φ: log F, the ratio h = F′/F, and the gap g = -h′/h. Derivatives written in these do not cancel.
    /// </summary>
    LogPnorm,
    NormalRatio,
    NormalGap,

    /// <summary>The same three for F = 1 - exp(-exp(x)).</summary>
    LogGumbel,
    GumbelRatio,
    GumbelGap,

    /// <summary>For the log u of a probability p: log(1 - p), and the odds p / (1 - p).</summary>
    LogComplement,
    Odds,

    /// <summary>
    /// For the probability P of a range, found numerically: log P, or ∂P/P for the <see cref="Derivatives"/> in Value.
    /// </summary>
    Mass,

    /// <summary>The derivative of order Value.</summary>
    LogGamma,
    Stirling,

    /// <summary>Value says which derivative: see <see cref="CountFunctions"/>.</summary>
    ComLogRate,
    ComLogSum,
    NegativeBinomialInformation,
    BetaBinomialInformation,

    LogScaledBessel,
    BesselRatio,
    BesselGap,
    CompoundPoisson,
    CompoundPoissonByCount,
    CompoundPoissonByShape,
}

/// <summary>
/// A distribution's further parameters follow on from <see cref="Parameter"/>. A family's shape is its first.
/// </summary>
internal enum Symbol
{
    Y,
    Mu,
    Eta,
    Weight,
    Lambda,
    Scale,

    /// <summary>Where a density is summed or integrated.</summary>
    Point,
    Parameter,

    /// <summary>The first of a kernel's further inputs. The others follow on.</summary>
    Input = Parameter + 8,
}

/// <summary>A real expression. Equal expressions of one <see cref="Graph"/> are the same object.</summary>
internal sealed class Node
{
    public const int MostSymbols = 64;

    public Node(int id, Op op, double value, Node[] arguments, double[] weights)
    {
        Id = id;
        Op = op;
        Value = value;
        Arguments = arguments;
        Weights = weights;
        Symbols = op == Op.Variable ? 1L << (int)value : 0;
        foreach (var argument in arguments)
        {
            Symbols |= argument.Symbols;
            Height = Math.Max(Height, argument.Height + 1);
        }
        (Low, High) = Bounds();
    }

    /// <summary>The order of creation, which is also the order of terms and factors.</summary>
    public int Id { get; }

    public Op Op { get; }

    public double Value { get; }

    public Node[] Arguments { get; }

    public double[] Weights { get; }

    public int Height { get; }

    /// <summary>Bounds on the value, not always tight. They tell when log(ab) is log a + log b.</summary>
    public double Low { get; init; }

    public double High { get; init; }

    public Node Argument => Arguments[0];

    public bool IsConstant => Op == Op.Constant;

    /// <summary>Whether this is a constant times one term, plus a constant.</summary>
    public bool IsAffine => Op == Op.Sum && Arguments.Length == 1;

    public bool UsesMean => Uses(Symbol.Mu) || Uses(Symbol.Eta);

    private long Symbols { get; }

    public bool Uses(Symbol symbol) => (Symbols & (1L << (int)symbol)) != 0;

    public bool Is(double constant) => IsConstant && Value == constant;

    private (double Low, double High) Bounds()
    {
        switch (Op)
        {
            case Op.Constant:
                return (Value, Value);
            case Op.Sum:
                var (low, high) = (Value, Value);
                for (int i = 0; i < Arguments.Length; i++)
                {
                    low += Weights[i] * (Weights[i] > 0 ? Arguments[i].Low : Arguments[i].High);
                    high += Weights[i] * (Weights[i] > 0 ? Arguments[i].High : Arguments[i].Low);
                }
                return (low, high);
            case Op.Product:
                for (int i = 0; i < Arguments.Length; i++)
                {
                    if (!(Arguments[i].Low >= 0) && double.IsOddInteger(Weights[i]))
                        return (double.NegativeInfinity, double.PositiveInfinity);
                }
                return (0, double.PositiveInfinity);
            case Op.Exp:
                return (Math.Exp(Argument.Low), Math.Exp(Argument.High));
            case Op.Logistic or Op.Pnorm:
                return (0, 1);
            default:
                return (Op == Op.Softplus ? 0 : double.NegativeInfinity, double.PositiveInfinity);
        }
    }
}
