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

    /// <summary>What <see cref="SmoothParts"/> adds to their moves.</summary>
    private readonly Matrix throughParts;

    private readonly FactoredEquations factored;

    public SmoothCoefficients(FittedState solution)
    {
        this.solution = solution;
        var problem = solution.Problem;
        starts = new int[problem.Components.Clusters.Length];
        List<int> free = [],
            penalised = [];
        for (int r = 0; r < problem.Responses.Length; r++)
        {
            for (int k = 0; k < problem.Responses[r].Fixed.Width; k++)
                free.Add(Count++);
            foreach (var curve in SmoothsOf(r))
            {
                starts[curve.Index] = Count;
                for (int k = 0; k < curve.Unknowns; k++)
                    penalised.Add(Count++);
            }
        }
        (places, Penalised) = ([.. free], [.. penalised]);
        (Equations, var products) = Fold(solution.Equations);
        factored = new FactoredEquations(Equations, [], problem.Workers);
        Information = factored.IsRegular ? factored.FixedInformation : double.NaN * products;

        var spread = Matrix.Identity(Count).Select(Indices(Count), Penalised);
        givenFixed = spread.Sandwich(Information.Select(Penalised, Penalised).Inverse()).Symmetrised();
        following = (Matrix.Identity(Count) - (givenFixed * Information)).Select(Indices(Count), places);
        var ofFixed = CoefficientCovariance.Of(problem, solution.Estimates);
        Inverse = Information.Inverse();
        throughParts = SmoothParts.Moves(solution, this);
        var fixedMoves = solution.Estimates.Optimum.DeltaMethod(x =>
            solution.Estimates.Responses[0].FixedParameter is { } first
                ? x[first..(first + places.Length)]
                : new double[places.Length]
        );
        var added = ((2 * following * fixedMoves) + throughParts) * throughParts.Transposed();
        Covariance = new CoefficientCovariance(
            (following.Sandwich(ofFixed.Covariance) + givenFixed + added).Symmetrised(),
            Moves(ofFixed)
        );
    }

    public int Count { get; }

    /// <summary>The places of all curves' u.</summary>
    public int[] Penalised { get; }

    /// <summary>With the curves and their penalties among the coefficients.</summary>
    public LevelEquations Equations { get; }

    /// <summary>On the coefficients, with the penalties, and with the clusters integrated out.</summary>
    public Matrix Information { get; }

    /// <summary>Their covariance if all variances were known.</summary>
    public Matrix Inverse { get; }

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
            FixedMoves = (following * state.FixedMoves) + throughParts,
            Equations = Equations,
        };

    /// <summary>The estimates with the degrees of freedom of β at a known smoothness.</summary>
    public Estimates GivenSmoothness() =>
        solution.Estimates with
        {
            Responses =
            [
                .. solution.Estimates.Responses.Map(
                    (own, r) =>
                        own with
                        {
                            DegreesOfFreedom = own.Fixed.Map((_, k) => Covariance.DegreesOfFreedom(Contrast(r, k))),
                        }
                ),
            ],
        };

    /// <summary>One of the user's β, as a combination of all coefficients.</summary>
    public double[] Contrast(int response, int coefficient)
    {
        var contrast = new double[Count];
        solution
            .Problem.Responses[response]
            .Fixed.Basis.ToUser.Row(coefficient)
            .CopyTo(contrast.AsSpan(First(response)));
        return contrast;
    }

    /// <summary>The response's β that stand for a curve's slope: that itself, or all if it is aliased.</summary>
    public int[] SlopesOf(ClusterModel curve)
    {
        var design = curve.Design.Smooth!;
        int[] kept = solution.Problem.Responses[design.Response].Fixed.Basis.Kept;
        return Array.IndexOf(kept, design.Straight[^1]) is >= 0 and var slope ? [slope] : Indices(kept.Length);
    }

    /// <summary>
    /// How the covariance moves with the other variances, at a known smoothness. That holds a curve's variance in
    /// proportion to the noise that its slope sees, be that of the rows or of the levels.
    /// </summary>
    private Matrix[] Moves(CoefficientCovariance ofFixed)
    {
        var optimum = solution.Estimates.Optimum;
        var curves = solution.Problem.Components.Smooths;
        int[] UnknownsOf(ClusterModel curve) => Indices(curve.Unknowns).Map(k => Start(curve) + k);

        // The part of β's covariance that is due to each curve's prior, which is its slope in log σ².
        Matrix[] priors = curves.Map(curve => Inverse.Select(places, UnknownsOf(curve)).Gram());
        var noise = priors.Aggregate(Inverse.Select(places, places), (rest, prior) => rest - prior);
        Matrix Moved(Matrix move, ErrorAxis axis)
        {
            var shares = new double[Count];
            if (axis.IsFlat)
                return new Matrix(Count, Count);
            foreach (var (curve, prior) in curves.Zip(priors))
            {
                if (optimum.X[curve.Offset] is not 0 and var deviation)
                    move -= 2 * axis.Length * axis.Direction[curve.Offset] / deviation * prior;
            }
            var ofNoise = move;
            foreach (var (curve, prior) in curves.Zip(priors))
            {
                double share = SlopesOf(curve)
                    .Map(k => Contrast(curve.Design.Smooth!.Response, k))
                    .Map(contrast => places.Map(place => contrast[place]))
                    .Select(slope => Simd.Dot(slope, ofNoise * slope) / Simd.Dot(slope, noise * slope))
                    .DefaultIfEmpty()
                    .MaxBy(Math.Abs);
                shares.AsSpan(Start(curve), curve.Unknowns).Fill(share);
                move += share * prior;
            }
            return following.Sandwich(move)
                + Matrix.Of(Count, Count, (i, j) => givenFixed[i, j] * (shares[i] + shares[j]) / 2);
        }
        return ofFixed.Moves.Map((move, a) => Moved(move, optimum.Axes[a]));
    }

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
            Parts = own.Parts is { } parts ? SmoothParts.GivenCurves(parts, response, this, factored) : null,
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
