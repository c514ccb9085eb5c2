using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>Lists the expressions of a response.</summary>
internal static class ResponseParts
{
    public static List<DataExpression> Outcome(OutcomeIr outcome) =>
        outcome switch
        {
            ValueOutcome { Trials: null } value => [value.Value],
            ValueOutcome value => [value.Value, value.Trials],
            SuccessFailureOutcome counts => [counts.Successes, counts.Failures],
            EventTimeOutcome times => [times.Time, times.Event],
            _ => [((SurvivalOutcome)outcome).Time, ((SurvivalOutcome)outcome).Event],
        };

    /// <summary>
    /// The outcome, the offsets, the weights, the conditions of censoring and the columns of a curve.
    /// </summary>
    public static List<DataExpression> Numeric(ResponseIr response)
    {
        List<DataExpression> parts = Outcome(response.Outcome);
        parts.AddRange(BesideFormulas(response));
        foreach (
            DataExpression? part in (DataExpression?[])[response.Weights, response.LeftCensored, response.RightCensored]
        )
        {
            if (part is not null)
                parts.Add(part);
        }

        return parts;
    }

    /// <summary>The response cut down to one formula, for what codes only that.</summary>
    public static ResponseIr Only(ResponseIr response, FormulaIr formula, ImmutableArray<DataExpression> offsets) =>
        response with
        {
            Outcome = new ValueOutcome(new NumberExpression(0, response.Span), null),
            Family = response.Family with { Outcomes = OutcomeKind.Continuous },
            Fixed = formula,
            Offsets = offsets,
            Random = [],
            Predictors = [],
            Curve = null,
        };

    /// <summary>What the predictors read beside their formulas: all offsets, and the columns of a curve.</summary>
    public static DataExpression[] BesideFormulas(ResponseIr response) =>
        [
            .. response.Offsets,
            .. response.Predictors.Map(predictor => predictor.Offsets.Map(offset => offset)).Flatten(),
            .. response.Curve?.Columns ?? [],
        ];

    /// <summary>A baseline hazard and thresholds code the factors as an intercept does, and stand in for it.</summary>
    public static FormulaIr Fixed(ResponseIr response) =>
        response.Outcome is SurvivalOutcome || response.Family.Outcomes == OutcomeKind.Categories
            ? response.Fixed with
            {
                HasIntercept = true,
            }
            : response.Fixed;

    /// <summary>
    /// The random terms with the parts of each <c>||</c> joined again, as the coding of a factor depends on the terms
    /// beside it.
    /// </summary>
    public static List<RandomTermIr> Bars(ResponseIr response)
    {
        List<RandomTermIr> bars = [];
        foreach (RandomTermIr term in response.Random)
        {
            if (term.IsUncorrelated && bars is [.., var last] && last.Cluster == term.Cluster && last.Span == term.Span)
                bars[^1] = last with
                {
                    Formula = last.Formula with { Terms = [.. last.Formula.Terms, .. term.Formula.Terms] },
                };
            else
                bars.Add(term);
        }
        return bars;
    }

    /// <summary>Those of the fixed and the random terms of every predictor, each once.</summary>
    public static List<VariableIr> Variables(ResponseIr response)
    {
        List<VariableIr> variables = [];
        HashSet<string> seen = [];
        Add(response.Fixed);
        foreach (PredictorIr predictor in response.Predictors)
            Add(predictor.Fixed);
        foreach (RandomTermIr term in response.Random)
            Add(term.Formula);
        return variables;

        void Add(FormulaIr formula)
        {
            foreach (TermIr term in formula.Terms)
            {
                foreach (VariableIr variable in term.Variables)
                {
                    if (seen.Add(variable.Label))
                        variables.Add(variable);
                }
            }
        }
    }
}
