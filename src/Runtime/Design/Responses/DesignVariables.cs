using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Design;

/// <summary>Keeps the variables of a fixed part, for the messages that name rows by their values.</summary>
internal static class DesignVariables
{
    /// <summary>None for a response that nothing can separate, as its support has no closed end.</summary>
    public static ImmutableArray<DesignVariable> Of(
        ResponseIr response,
        Frame frame,
        Evaluator evaluator,
        RowSet rows
    ) =>
        response.Family.Support is { IncludesLow: false, IncludesHigh: false }
            ? []
            :
            [
                .. ResponseParts
                    .Variables(response with { Random = [] })
                    .ConvertAll(variable => Describe(variable, frame.Variables[variable.Label], evaluator).On(rows)),
            ];

    /// <summary>A threshold of <c>log(x)</c> or <c>scale(x)</c> is best told in the units of x.</summary>
    private static DesignVariable Describe(VariableIr variable, Input input, Evaluator evaluator)
    {
        Series series = input.Series;
        string text = ReferenceEquals(input.Expression, variable.Value)
            ? variable.Label
            : $"({input.Expression.Span.Text})";
        if (series.IsFactor)
        {
            if (input.Expression is CallExpression { Function: DataFunction.Factor, Arguments: [NameExpression name] })
                text = NameQuoting.Write(name.Name);
            return new DesignVariable(variable.Label, text, series.Kind, null, series.Labels);
        }
        NameExpression[] names = Names(input.Expression);
        if (
            names.Length > 0
            && Array.TrueForAll(names, name => name.Name == names[0].Name)
            && evaluator.Evaluate(names[0]) is { Numbers: not null } source
            && (!source.HasGaps || !FillsGaps(input.Expression))
        )
            (text, series) = (NameQuoting.Write(names[0].Name), source);
        return new DesignVariable(variable.Label, text, series.Kind, series.Numbers, null);
    }

    private static NameExpression[] Names(DataExpression expression) =>
        expression is NameExpression name ? [name]
        : expression is CallExpression call ? call.Arguments.Map(Names).Flatten()
        : [];

    private static bool FillsGaps(DataExpression expression) =>
        expression is CallExpression call
        && (call.Function == DataFunction.IsMissing || call.Arguments.Filter(FillsGaps).Length > 0);
}
