using CondInf.Model.Diagnostics;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;
using CondInf.Runtime.Structure;

namespace CondInf.Runtime.Estimation;

/// <summary>What stage 1 finds for one response.</summary>
/// <param name="Model">Linearised at the root.</param>
/// <param name="LogDispersionVariance">Zero if λ is fixed.</param>
/// <param name="Shape">On the scale of <see cref="ResponseRows.FreeShape"/>; null if there is none to estimate.</param>
internal sealed record ResponseRoot(
    Linearisation Model,
    double LogDispersionVariance,
    Optimum? Shape,
    ImmutableArray<Level> Separated,
    bool Converged
);

/// <summary>Estimates β, b, λ and the shape of one response, with b as fixed effects or without any.</summary>
/// <remarks>Derived in docs/mathematics.md#the-conditional-method.</remarks>
internal sealed class StageOne
{
    private const int MaxRounds = 100;

    private readonly ResponseSystem system;
    private readonly ResponseRows rows;
    private readonly Identification? identification;
    private readonly int adjustment;
    private ImmutableArray<Level> separated = [];
    private FamilyParameters family;
    private double[]? coefficients;
    private double logDispersionVariance;
    private bool converged;
    private bool foundDispersion = true;

    private StageOne(ResponseSystem system, Identification? identification, bool adjusted)
    {
        this.system = system;
        rows = system.Rows;
        this.identification = identification;
        adjustment = adjusted ? system.Rank : 0;
        family = new FamilyParameters(
            rows.Ir.Dispersion ?? StartingValues.Dispersion(rows),
            rows.Ir.Shape ?? rows.Ir.Family.Shape?.Start ?? 0
        );
    }

    public static ResponseRoot Conditional(Identification identification, bool adjustedDispersion)
    {
        var rows = identification.System.Rows;
        if (!rows.Ir.IsPlain)
            throw new DiagnosticException(
                FitErrors.Unsupported(new MethodIr(MethodKind.Conditional), rows.Ir.Extension, MethodKind.Auto)
            );
        if (rows.HasFreeDispersion && rows.Count <= identification.System.Rank)
            throw new DiagnosticException(FitErrors.NoResidualFreedom(rows.Ir, rows.Count, identification.System.Rank));
        var stage = new StageOne(identification.System, identification, adjustedDispersion)
        {
            separated = Separation.ConstantLevels(rows, identification.Effects),
        };

        // The penalty would hide a covariate that separates whole levels.
        if (stage.separated.Length > 0)
            RefuseSeparatingCovariate(rows);
        return stage.Run();
    }

    /// <summary>The model without clusters. Unless that is a generalised linear one, it is only a start.</summary>
    public static ResponseRoot Pooled(ResponseRows rows)
    {
        if (rows.Ir.IsPlain)
            return WithoutClusters(rows).Run();
        var (model, shape) = PooledLikelihood.Fit(rows);
        return new ResponseRoot(model, 0, rows.FreeShape is null ? null : new Optimum([shape], 0, [], null), [], true);
    }

    private static StageOne WithoutClusters(ResponseRows rows) =>
        new(new ResponseSystem(rows, withClusters: false), null, adjusted: true);

    /// <summary>
    /// Throws if a covariate separates the rows even without clusters. Any other trouble of that model is of no
    /// concern.
    /// </summary>
    private static void RefuseSeparatingCovariate(ResponseRows rows)
    {
        var root = WithoutClusters(rows).Climb();
        if (root.Status == RootStatus.Infinite && Separation.RunawayTerms(rows, root.Step) is [_, ..])
            throw new DiagnosticException(Separation.Error(rows, root.Step));
    }

    private ResponseRoot Run()
    {
        Optimum? shape = null;
        if (rows.FreeShape is { } scale)
        {
            shape = Minimiser.Minimise(
                new ScalarObjective(x => -AdjustedProfile(family with { Shape = scale.ValueAt(x) }), 0.1 * rows.Count),
                [0]
            );
            family = family with { Shape = scale.ValueAt(shape.X[0]) };
        }
        else if (rows.ShapingDispersion is { } own)
            ProfileDispersion(own);
        FitAtShape();
        var model = Linearisation.At(rows, identification?.Centre(coefficients!) ?? coefficients!, family);
        return new ResponseRoot(
            model,
            logDispersionVariance,
            shape,
            separated,
            converged && foundDispersion && shape?.UnconvergedParameter is null
        );
    }

    private void ProfileDispersion(ParameterTransform scale)
    {
        var best = Minimiser.Minimise(
            new ScalarObjective(x => -AdjustedProfile(family with { Dispersion = scale.ValueAt(x) }), 0.1 * rows.Count),
            [0]
        );

        // At an end of its range λ no longer matters, and its boundless error must not pass on to Σ.
        bool isAtEnd = scale.LimitReached(best.X[0], best.StandardError(0)) is not null;
        family = family with { Dispersion = Math.Exp(isAtEnd ? Math.CopySign(scale.Bound + 1, best.X[0]) : best.X[0]) };
        logDispersionVariance = isAtEnd ? 0 : Math.Pow(best.StandardError(0), 2);
        foundDispersion = best.UnconvergedParameter is null;
    }

    /// <summary>Cox and Reid's ℓ - ½ log |M'WM|.</summary>
    private double AdjustedProfile(FamilyParameters at)
    {
        family = at;
        FitAtShape();
        return converged && system.Factor(Linearisation.At(rows, coefficients!, family).Products)
            ? DispersionEstimate.LogDensity(rows, coefficients!, family).Value - (system.Cholesky!.LogDeterminant / 2)
            : double.NaN;
    }

    /// <summary>
    /// The root depends on λ only under a penalty or without a deviance. Then the two are found in turn.
    /// </summary>
    private void FitAtShape()
    {
        for (int round = 0; round < MaxRounds; round++)
        {
            var root = FindRoot();
            (coefficients, converged) = (root.Coefficients, root.Status == RootStatus.Found);
            if (!rows.HasFreeDispersion || (rows.ShapingDispersion is not null && rows.FreeShape is null))
                return;
            var estimate = DispersionEstimate.Of(rows, root, family, adjustment)
                ?? throw new DiagnosticException(FitErrors.Breakdown($"the dispersion of `{rows.Ir.Name}`"));
            bool settled =
                Math.Abs(Math.Log(estimate.Value / family.Dispersion)) < 1e-9
                || (rows.Ir.Family.HasDeviance && separated.IsEmpty);
            (family, logDispersionVariance) = (family with { Dispersion = estimate.Value }, estimate.LogVariance);
            if (settled || !converged)
                return;
        }
        converged = false;
    }

    private Root Climb()
    {
        var penalty = separated.IsEmpty ? null : new JeffreysPenalty(rows, identification!.Effects, separated);
        var starts = StartingValues.For(system, family);
        return new RootFinder(system, penalty).Find(
            coefficients is null ? starts : starts.Prepend(coefficients),
            family
        );
    }

    private Root FindRoot()
    {
        while (true)
        {
            var root = Climb();
            if (root.Status is RootStatus.Found or RootStatus.Unfinished)
                return root;
            if (root.Status != RootStatus.Infinite)
                throw new DiagnosticException(
                    root.Status == RootStatus.AtEdge
                        ? FitErrors.OutsideLinkRange(rows.Ir)
                        : FitErrors.NoDispersion(rows.Ir)
                );

            if (Separation.RunawayTerms(rows, root.Step) is [_, ..] terms)
                throw new DiagnosticException(
                    system.HasClusters ? WithinLevelSeparation(terms) : Separation.Error(rows, root.Step)
                );
            if (!system.HasClusters)
                return root with { Status = RootStatus.Unfinished };

            // A level's penalty bounds its own terms, not a parent's slope or a contrast between crossed levels.
            Level[] more = [.. Separation.RunawayLevels(rows, root.Step).Except(separated)];
            if (more.Length == 0)
                throw new DiagnosticException(FitErrors.SeparatesAcrossLevels(rows.Ir));
            separated = [.. separated, .. more];
            coefficients = null;
        }
    }

    /// <summary>
    /// The covariate may separate all the rows, which no method cures, or only those within each level.
    /// </summary>
    private Diagnostic WithinLevelSeparation(string[] terms)
    {
        RefuseSeparatingCovariate(rows);
        return FitErrors.SeparatesWithinLevels(rows.Ir, terms);
    }
}
