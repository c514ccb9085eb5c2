using CondInf.Compiler.Algebra;

namespace CondInf.Compiler.Emit;

// The primitives. Those of one group, at x and at -x, are written in the same few dear operations, which the table then
// shares.
internal sealed partial class Lowering
{
    private Code Function(Node node) =>
        node.Op switch
        {
            Op.IfLess or Op.IfEqual => Cheap(node.Op.ToString(), Array.ConvertAll(node.Arguments, Lower)),
            Op.Exp => Exp(node.Argument),
            Op.Log => Log(node.Argument),
            Op.XLogY or Op.Atan or Op.Qnorm => Call(node.Op.ToString(), Array.ConvertAll(node.Arguments, Lower)),
            Op.Sin or Op.Cos => Field(Call("SinCos", Lower(node.Argument)), node.Op.ToString()),
            Op.Logistic or Op.Softplus => Logistic(node.Op, node.Argument),
            Op.Pnorm or Op.LogPnorm or Op.NormalRatio or Op.NormalGap => Normal(node.Op, node.Argument),
            Op.LogGumbel or Op.GumbelRatio or Op.GumbelGap => Gumbel(node.Op, node.Argument),
            Op.LogComplement => Call("Log", Complement(node.Argument)),
            Op.Odds => Call("Exp", Lower(node.Argument)) / Complement(node.Argument),
            Op.LogGamma or Op.Stirling => table.Call(
                node.Op.ToString(),
                [Lower(node.Argument)],
                $", order: {(int)node.Value}"
            ),
            Op.ComLogRate or Op.ComLogSum => Field(
                Call("ComPoisson", Array.ConvertAll(node.Arguments, Lower)),
                $"{(node.Op == Op.ComLogRate ? "LogRate" : "LogSum")}({(int)node.Value / CountFunctions.ByLogMean}, {(int)node.Value % CountFunctions.ByLogMean})"
            ),
            Op.NegativeBinomialInformation or Op.BetaBinomialInformation => Field(
                Call(node.Op.ToString(), Array.ConvertAll(node.Arguments, Lower)),
                $"Item{(int)node.Value + 1}"
            ),
            Op.LogScaledBessel => Field(Call("Bessel", Lower(node.Argument)), "LogScaled"),
            Op.BesselRatio => Field(Call("Bessel", Lower(node.Argument)), "Ratio"),
            Op.BesselGap => Field(Call("Bessel", Lower(node.Argument)), "Gap"),
            Op.CompoundPoisson => Field(Series(node), "Value"),
            Op.CompoundPoissonByCount => Field(Series(node), "ByCount"),
            _ => Field(Series(node), "ByShape"),
        };

    private Code Field(Code tuple, string field) => table.Make("{0}." + field, Precedence.Primary, tuple);

    private Code Complement(Node u) => -Call("Expm1", Lower(u), Call("Exp", Lower(u)));

    private Code Series(Node node)
    {
        var count = Lower(node.Arguments[0]);
        var shape = Lower(node.Arguments[1]);
        return Call(
            "CompoundPoisson",
            shape.Stage <= Stage.Call ? [count, shape, Call("Tabulate", shape)] : [count, shape]
        );
    }

    private Code Exp(Node u)
    {
        // At a hazard of e^200 the event is certain. Stopping there keeps 0 times infinity out of far quadrature nodes.
        if (graph.Holds(Op.LogGumbel, u))
            return Call("Exp", Cheap("IfLess", table.Literal(200), Lower(u), table.Literal(200), Lower(u)));

        // exp(-2η) is the square of exp(-η).
        return u is { IsAffine: true, Value: 0, Weights: [var k] } && Math.Abs(k) is 2 or 3 or 4
            ? Power(Exp(graph.Scale(Math.Sign(k), u.Argument)), Math.Abs(k))
            : Call("Exp", Lower(u));
    }

    private Code Log(Node x)
    {
        if (x is not { Op: Op.Sum, Value: 1 })
            return Call("Log", Lower(x));
        var excess = Lower(graph.Sum(-1, [x], [1]));

        // Near zero, 1 - exp(u) is known better than its excess over 1.
        return x is { IsAffine: true, Argument.Op: Op.Exp, Weights: [-1] }
            ? Cheap("IfLess", excess, table.Literal(-0.5), Call("Log", Lower(x)), Call("Log1p", excess))
            : Call("Log1p", excess);
    }

    private Code Logistic(Op op, Node x)
    {
        var size = Size(x);
        var decay = Call("Exp", -size);
        if (op == Op.Softplus)
            return BySign(x, Zero, size) + Call("UnitLog1p", decay);
        var larger = One / (One + decay);
        return BySign(x, decay * larger, larger);
    }

    private Code Normal(Op op, Node x)
    {
        var z = Size(x);
        var gap = Call("NormalGap", z);
        var hazard = z + gap;
        var logDensity = (table.Literal(-0.5) * (z * z)) - table.Literal(Math.Log(2 * Math.PI) / 2);
        var density = Call("Exp", logDensity);
        var tail = density / hazard;
        return op switch
        {
            Op.Pnorm => BySign(x, tail, One - tail),
            Op.LogPnorm => BySign(x, logDensity - Call("Log", hazard), Call("Log1p", -tail)),
            Op.NormalRatio => BySign(x, hazard, density / (One - tail)),
            _ => BySign(x, gap, z + (density / (One - tail))),
        };
    }

    /// <summary>With t = exp(x), F = 1 - exp(-t) is t / (1 + gap).</summary>
    private Code Gumbel(Op op, Node x)
    {
        var t = Exp(x);
        var decay = Call("Exp", -t);
        var gap = Call("GumbelGap", t, decay);
        var log = Call("Log1p", Cheap("IfLess", t, One, gap, -decay));
        return op switch
        {
            Op.LogGumbel => Cheap("IfLess", t, One, Lower(x) - log, log),
            Op.GumbelRatio => (One + gap) * decay,
            _ => gap,
        };
    }

    private static bool IsNegated(Node x) => x.Op == Op.Sum && x.Weights[0] < 0;

    private Code Unsigned(Node x) => Lower(IsNegated(x) ? graph.Negate(x) : x);

    private Code Size(Node x) => Cheap("Vector.Abs", Unsigned(x));

    /// <summary>The two sides must agree at zero.</summary>
    private Code BySign(Node x, Code negative, Code positive) =>
        IsNegated(x)
            ? Cheap("IfLess", Unsigned(x), Zero, positive, negative)
            : Cheap("IfLess", Unsigned(x), Zero, negative, positive);
}
