using System.Numerics;
using CondInf.Model.Kernels;

namespace CondInf.Compiler.Algebra;

internal sealed partial class Graph
{
    public Node Apply(Op op, Node argument, int order = 0) => Apply(op, [argument], order);

    public Node Apply(Op op, Node[] arguments, int order = 0) =>
        op switch
        {
            Op.Exp => Exp(arguments[0]),
            Op.Log => Log(arguments[0]),
            Op.XLogY => XLogY(arguments[0], arguments[1]),
            Op.IfLess or Op.IfEqual => Choose(op, arguments),
            _ => arguments[0].IsConstant && Fold(op, arguments[0].Value, order) is { } value
                ? Constant(value)
                : Intern(op, order, arguments, []),
        };

    public Node Exp(Node u)
    {
        if (u.IsConstant)
            return Constant(Math.Exp(u.Value));
        if (u.Op == Op.Log)
            return u.Argument;
        int log = u.Op == Op.Sum ? Array.FindIndex(u.Arguments, term => term.Op == Op.Log) : -1;
        return log < 0
            ? Intern(Op.Exp, 0, [u], [])
            : Product(
                [u.Arguments[log].Argument, Exp(Sum(0, [u, u.Arguments[log]], [1, -u.Weights[log]]))],
                [u.Weights[log], 1]
            );
    }

    /// <summary>Takes the logarithm of an inverse link apart, before the mean can round to 0 or 1.</summary>
    public Node Log(Node x) =>
        x switch
        {
            { Op: Op.Constant } => Constant(Math.Log(x.Value)),
            { Op: Op.Exp } => x.Argument,
            { Op: Op.Logistic } => Negate(Apply(Op.Softplus, Negate(x.Argument))),
            { Op: Op.Pnorm } => Apply(Op.LogPnorm, x.Argument),
            { Op: Op.Product } => LogOfProduct(x),
            { IsAffine: true, Value: 0, Weights: [> 0 and var factor] } => Sum(
                Math.Log(factor),
                [Log(x.Argument)],
                [1]
            ),
            _ when IsOnePlusExp(x, 1) => Apply(Op.Softplus, x.Argument.Argument),
            _ when IsOnePlusExp(x, -1) && Negate(x.Argument.Argument) is { Op: Op.Exp } hazard => Apply(
                Op.LogGumbel,
                hazard.Argument
            ),
            _ => Intern(Op.Log, 0, [x], []),
        };

    /// <summary>log(1 - exp(u)), for u below zero.</summary>
    public Node LogComplement(Node u) =>
        Negate(u) is { Op: Op.Exp } hazard ? Apply(Op.LogGumbel, hazard.Argument) : Apply(Op.LogComplement, u);

    public Node IfLess(Node a, Node b, Node then, Node otherwise) => Choose(Op.IfLess, [a, b, then, otherwise]);

    public Node IfEqual(Node a, double b, Node then, Node otherwise) =>
        Choose(Op.IfEqual, [a, Constant(b), then, otherwise]);

    /// <summary>
    /// log(F(b) - F(a)), from log F and log(1 - F) at both ends. It takes the difference in the tail that is the
    /// smaller.
    /// </summary>
    public Node LogBetween((Node Cdf, Node Survival) a, (Node Cdf, Node Survival) b)
    {
        var whole = IfLess(b.Cdf, a.Survival, b.Cdf, a.Survival);
        var share = IfLess(b.Cdf, a.Survival, Subtract(a.Cdf, b.Cdf), Subtract(b.Survival, a.Survival));
        return Add(whole, LogComplement(share));
    }

    private Node LogOfProduct(Node product)
    {
        var (positive, others) = Partition(product, factor => factor.Low >= 0);
        if (positive.IsConstant)
            return Intern(Op.Log, 0, [product], []);
        return Add(
            positive.Op == Op.Product
                ? Sum(0, Array.ConvertAll(positive.Arguments, Log), positive.Weights)
                : Log(positive),
            Log(others)
        );
    }

    /// <summary>
    /// x log(a b) is xlogy(x, a) + x log b if b depends on the mean and not on y, because such a b is not zero.
    /// </summary>
    private Node XLogY(Node x, Node y)
    {
        if (x.IsConstant)
            return x.Is(0) ? x : Multiply(x, Log(y));
        if (y.Is(1))
            return Constant(0);
        var (ofMean, others) = Partition(y, factor => factor.UsesMean && factor.Low >= 0 && !factor.Uses(Symbol.Y));
        return ofMean.IsConstant || x.UsesMean
            ? Intern(Op.XLogY, 0, [x, y], [])
            : Add(XLogY(x, others), Multiply(x, Log(ofMean)));
    }

    private Node Choose(Op op, Node[] arguments)
    {
        var a = arguments[0];
        var b = arguments[1];
        var then = arguments[2];
        var otherwise = arguments[3];
        if (a.IsConstant && b.IsConstant)
            return (op == Op.IfLess ? a.Value < b.Value : a.Value == b.Value) ? then : otherwise;
        return then == otherwise ? then : Intern(op, 0, arguments, []);
    }

    private static double? Fold(Op op, double x, int order) =>
        op switch
        {
            Op.Sin => Math.Sin(x),
            Op.Cos => Math.Cos(x),
            Op.Atan => Math.Atan(x),
            Op.Logistic => 1 / (1 + Math.Exp(-x)),
            Op.Softplus => Math.Max(x, 0) + Elementary.Log1p(new Vector<double>(Math.Exp(-Math.Abs(x))))[0],
            Op.Pnorm when double.IsInfinity(x) => x > 0 ? 1 : 0,
            Op.Qnorm => x is 0 or 1 ? (x - 0.5) * double.PositiveInfinity : NormalTail.Qnorm(new Vector<double>(x))[0],
            Op.LogGamma => GammaFunctions.LogGamma(new Vector<double>(x), order)[0],
            _ => null,
        };
}
