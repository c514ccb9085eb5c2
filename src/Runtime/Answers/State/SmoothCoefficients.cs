using CondInf.Runtime.Numerics;
using CondInf.Runtime.Results;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Answers;

/// <summary>
/// A curve is part of the mean, whatever level a question is about. So for the answers its u joins the coefficients:
/// each response's β, and then the u of its curves. Their covariance is that of a posterior, given the smoothness.
/// </summary>
/// <remarks>Derived in docs/mathematics.md#penalised-curves.</remarks>
internal sealed class SmoothCoefficients
{
    private readonly FittedState solution;

    /// <summary>Where each β stands among the coefficients.</summary>
    private readonly int[] places;

    /// <summary>Where each cluster's u starts among them, if it is a curve.</summary>
    private readonly int[] starts;

    /// <summary>[I; G]: how all coefficients follow β, as E[u | data, β] does.</summary>
    private readonly Matrix following;

    /// <summary>Their covariance given β.</summary>
    private readonly Matrix givenFixed;

    public SmoothCoefficients(FittedState solution)
    {
        this.solution = solution;
        var problem = solution.Problem;
        starts = new int[problem.Components.Clusters.Length];
        List<int> ofFixed = [],
            ofSmooths = [];
        for (int r = 0; r < problem.Responses.Length; r++)
        {
            for (int k = 0; k < problem.Responses[r].Fixed.Width; k++)
                ofFixed.Add(Count++);
            foreach (var curve in SmoothsOf(r))
            {
                starts[curve.Index] = Count;
                for (int k = 0; k < curve.Unknowns; k++)
                    ofSmooths.Add(Count++);
            }
        }
        (places, Penalised) = ([.. ofFixed], [.. ofSmooths]);
        (Equations, var products) = Fold(solution.Equations);
        var factored = new FactoredEquations(Equations, [], problem.Workers);
        Information = factored.IsRegular ? factored.FixedInformation : double.NaN * products;

        var spread = Matrix.Identity(Count).Select(Indices(Count), Penalised);
        givenFixed = spread.Sandwich(Information.Select(Penalised, Penalised).Inverse()).Symmetrised();
        following = (Matrix.Identity(Count) - (givenFixed * Information)).Select(Indices(Count), places);
        Covariance = Joint(CoefficientCovariance.Of(problem, solution.Estimates));
    }

    public int Count { get; }

    /// <summary>The places of all curves' u.</summary>
    public int[] Penalised { get; }

    /// <summary>With the curves and their penalties among the coefficients.</summary>
    public LevelEquations Equations { get; }

    /// <summary>On the coefficients, with the penalties, and with the clusters integrated out.</summary>
    public Matrix Information { get; }

    public CoefficientCovariance Covariance { get; }

    public ClusterModel[] SmoothsOf(int response) =>
        solution.Problem.Components.Smooths.Filter(curve => curve.Design.Smooth!.Response == response);

    public int First(int response) =>
        solution.FirstFixed(response)
        + Indices(response).Sum(earlier => SmoothsOf(earlier).Sum(curve => curve.Unknowns));

    public int Start(ClusterModel curve) => starts[curve.Index];

    /// <summary>Takes a curve's u to the coefficients of its spline's penalised functions.</summary>
    public Matrix ToUser(ClusterModel curve) =>
        curve.Design.Smooth!.Rotation.Transposed() * curve.UserLambda(solution.Estimates.Optimum.X);

    public double[] Values(ClusterModel curve) => ToUser(curve) * solution.Reported.Unknowns[curve.Index].Values;

    /// <summary>The same state, with each response's penalised columns after those of its X.</summary>
    public SavedState AddTo(SavedState state) =>
        state with
        {
            Responses = state.Responses.Map(Widened),
            FixedCovariance = Covariance,
            FixedMoves = following * state.FixedMoves,
            Equations = Equations,
        };

    private ResponseState Widened(ResponseState own, int response)
    {
        var curves = SmoothsOf(response);
        int first = solution.Problem.Responses[response].Design.Fixed.Length;
        int added = curves.Sum(curve => curve.Unknowns);
        return own with
        {
            Coding = own.Coding with { Penalised = added },
            Fixed = [.. own.Fixed, .. curves.Map(Values).Flatten()],
            First = First(response),
            ToUser = Matrix.BlockDiagonal([own.ToUser, .. curves.Map(ToUser)]),
            Kept = [.. own.Kept, .. Indices(added).Map(k => first + k)],
            Aliases = own.Aliases.Map(alias =>
                alias with
                {
                    Combination = [.. alias.Combination, .. new double[added]],
                }
            ),
        };
    }

    /// <summary>
    /// A curve rests on the same rows and levels as its slope. So its variance is taken to be as uncertain as that
    /// one's, which gives both the same degrees of freedom.
    /// </summary>
    private CoefficientCovariance Joint(CoefficientCovariance ofFixed)
    {
        Matrix Moved(Matrix move)
        {
            var shares = new double[Count];
            foreach (var curve in solution.Problem.Components.Smooths)
            {
                if (SlopeOf(curve) is { } slope)
                    shares
                        .AsSpan(Start(curve), curve.Unknowns)
                        .Fill(Simd.Dot(slope, move * slope) / ofFixed.Variance(slope));
            }
            return following.Sandwich(move)
                + Matrix.Of(Count, Count, (i, j) => givenFixed[i, j] * (shares[i] + shares[j]) / 2);
        }
        return new CoefficientCovariance(
            (following.Sandwich(ofFixed.Covariance) + givenFixed).Symmetrised(),
            ofFixed.Moves.Map(Moved)
        );
    }

    /// <summary>As a contrast of all β in our basis. Null if it is aliased.</summary>
    private double[]? SlopeOf(ClusterModel curve)
    {
        var design = curve.Design.Smooth!;
        var basis = solution.Problem.Responses[design.Response].Fixed.Basis;
        if (Array.IndexOf(basis.Kept, design.Straight[^1]) is not (>= 0 and var kept))
            return null;
        var contrast = new double[places.Length];
        basis.ToUser.Row(kept).CopyTo(contrast.AsSpan(solution.FirstFixed(design.Response)));
        return contrast;
    }

    /// <summary>All the products among the coefficients become one block, which is also returned.</summary>
    private (LevelEquations Equations, Matrix Products) Fold(LevelEquations equations)
    {
        var clusters = solution.Problem.Components.Clusters;
        BlockSide Moved(BlockSide side) =>
            side.Cluster == TermGroup.Fixed
                ? side with
                {
                    Ties = side.Ties.Map(tie => tie with { Unknown = places[tie.Unknown] }),
                }
            : clusters[side.Cluster].IsSmooth
                ? side with
                {
                    Cluster = TermGroup.Fixed,
                    Ties = side.Ties.Map(tie => tie with { Unknown = starts[side.Cluster] + tie.Unknown }),
                }
            : side;

        var sum = new Matrix(Count, Count);
        Array.ForEach(Penalised, u => sum[u, u] = 1);
        List<ProductBlocks> kept = [];
        foreach (var blocks in equations.Products)
        {
            var (first, second) = (Moved(blocks.First), Moved(blocks.Second));
            if (first.Cluster != TermGroup.Fixed)
            {
                kept.Add(blocks with { First = first, Second = second });
                continue;
            }
            foreach (var a in first.Ties)
            {
                foreach (var b in second.Ties)
                {
                    double product = a.Weight * b.Weight * blocks.Values[(a.Term * second.Width) + b.Term];
                    sum[a.Unknown, b.Unknown] += product;
                    sum[b.Unknown, a.Unknown] += blocks.First.Cluster == blocks.Second.Cluster ? 0 : product;
                }
            }
        }
        var all = new BlockSide(TermGroup.Fixed, Count, [0], Indices(Count).Map(k => new Tie(k, k, 1)));
        int groupings = solution.Problem.Components.Groupings.Length;
        var folded = equations with
        {
            Levels = equations.Levels[..groupings],
            Widths = equations.Widths[..groupings],
            Scales = equations.Scales[..groupings],
            Coefficients = Count,
            Products = [.. kept, new ProductBlocks(all, all, sum.Values)],
        };
        return (folded, sum);
    }
}
