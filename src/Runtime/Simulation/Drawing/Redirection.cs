using CondInf.Data;
using CondInf.Model.Ir;

namespace CondInf.Runtime.Simulation;

/// <summary>
/// Makes the left sides of a model read the drawn columns. Everything else keeps the observed ones,
/// so a response that is also a covariate, or that selects rows, stays there as it was observed.
/// </summary>
internal sealed class Redirection
{
    private readonly ModelIr model;
    private readonly HashSet<string> targets,
        drawn;
    private readonly List<LetIr> twins = [];

    public Redirection(ModelIr model, IEnumerable<Target> targets)
    {
        this.model = model;
        this.targets = [.. targets.Select(target => target.Name)];
        drawn = [.. this.targets];
        foreach (var let in model.Lets)
        {
            if (drawn.Contains(let.Name))
                continue;
            var value = Rewrite(let.Value);
            if (!ReferenceEquals(value, let.Value) && drawn.Add(let.Name))
                twins.Add(let with { Name = Target.KeyOf(let.Name), Value = value });
        }
    }

    public bool IsDrawn(DataExpression expression) => !ReferenceEquals(Rewrite(expression), expression);

    /// <param name="observed">The table before any draw.</param>
    public ModelIr Apply(Table observed)
    {
        // A drawn column has labels only where the observed one has.
        bool IsMadeUp(FactorIr factor) => targets.Contains(factor.Name) && !observed.Columns.ContainsKey(factor.Name);
        var factors = model.Factors.Where(factor => !IsMadeUp(factor)).ToList();
        return model with
        {
            Lets = [.. model.Lets, .. twins],
            Factors =
            [
                .. factors,
                .. factors
                    .Where(factor => drawn.Contains(factor.Name))
                    .Select(factor => factor with { Name = Target.KeyOf(factor.Name) }),
            ],
            Responses =
            [
                .. model.Responses.Select(response =>
                    response with
                    {
                        Outcome = Rewrite(response.Outcome),
                        LeftCensored = response.LeftCensored is { } left ? Rewrite(left) : null,
                        RightCensored = response.RightCensored is { } right ? Rewrite(right) : null,
                    }
                ),
            ],
        };
    }

    private OutcomeIr Rewrite(OutcomeIr outcome) =>
        outcome switch
        {
            ValueOutcome value => value with { Value = Rewrite(value.Value) },
            SuccessFailureOutcome counts => new SuccessFailureOutcome(
                Rewrite(counts.Successes),
                Rewrite(counts.Failures)
            ),
            EventTimeOutcome times => new EventTimeOutcome(Rewrite(times.Time), Rewrite(times.Event)),
            _ => new SurvivalOutcome(
                Rewrite(((SurvivalOutcome)outcome).Time),
                Rewrite(((SurvivalOutcome)outcome).Event)
            ),
        };

    /// <returns>The same object if nothing in it is drawn.</returns>
    private DataExpression Rewrite(DataExpression expression)
    {
        if (expression is NameExpression or CallExpression)
        {
            string name = Target.NameOf(expression);
            if (drawn.Contains(name))
                return new NameExpression(Target.KeyOf(name), expression.Span);
        }
        if (expression is not CallExpression call)
            return expression;
        ImmutableArray<DataExpression> arguments = [.. call.Arguments.Select(Rewrite)];
        return arguments.Zip(call.Arguments, ReferenceEquals).All(isSame => isSame)
            ? call
            : call with
            {
                Arguments = arguments,
            };
    }
}
