namespace CondInf.Compiler.Building;

/// <summary>A column of the data as a property of a built model's class <c>Columns</c>.</summary>
/// <param name="IsNumeric">The model calculates with it. Any other may turn out to hold numbers or labels.</param>
internal sealed record EntryColumn(string Name, string Property, bool IsNumeric)
{
    /// <param name="names">The columns that the model reads.</param>
    public static ImmutableArray<EntryColumn> Of(ModelIr model, IEnumerable<string> names)
    {
        HashSet<string> taken =
        [
            "Columns",
            "Equals",
            "Finalize",
            "GetHashCode",
            "GetType",
            "MemberwiseClone",
            "ReferenceEquals",
            "ToString",
        ];
        string Property(string name)
        {
            string property = Identifiers.Pascal(name, "Column");
            while (!taken.Add(property))
                property += '_';
            return property;
        }

        // A name that is also a let's may not mean the column.
        var numeric = NumericPlaces(model)
            .OfType<NameExpression>()
            .Select(name => name.Name)
            .Except(model.Lets.Select(let => let.Name))
            .ToHashSet();
        return [.. names.Select(name => new EntryColumn(name, Property(name), numeric.Contains(name)))];
    }

    private static IEnumerable<DataExpression?> NumericPlaces(ModelIr model)
    {
        DataExpression?[] direct =
        [
            .. model.Responses.SelectMany(response =>
                NumericOutcomes(response)
                    .Concat(response.Offsets)
                    .Concat(response.Predictors.SelectMany(predictor => predictor.Offsets))
                    .Append(response.Weights)
            ),
        ];
        var variables = model
            .Responses.SelectMany(response =>
                response
                    .Random.Select(term => term.Formula)
                    .Concat(response.Predictors.Select(predictor => predictor.Fixed))
                    .Append(response.Fixed)
            )
            .SelectMany(formula => formula.Terms)
            .SelectMany(term => term.Variables)
            .Select(variable => variable.Value);
        return direct.Concat(
            direct
                .Concat(variables)
                .Concat(model.Responses.SelectMany(response => response.Curve?.Columns ?? []))
                .Concat(model.Filters)
                .Concat(model.Lets.Select(let => let.Value))
                .SelectMany(NumericArguments)
        );
    }

    /// <summary>A binary outcome or an event may be two labels, and categories any number.</summary>
    private static DataExpression?[] NumericOutcomes(ResponseIr response) =>
        response.Outcome switch
        {
            ValueOutcome { Trials: null }
                when response.Family.Outcomes is OutcomeKind.Proportions or OutcomeKind.Categories => [],
            ValueOutcome value => [value.Value, value.Trials],
            SuccessFailureOutcome counts => [counts.Successes, counts.Failures],
            EventTimeOutcome times => [times.Time],
            _ => [((SurvivalOutcome)response.Outcome).Time],
        };

    private static IEnumerable<DataExpression> NumericArguments(DataExpression? expression) =>
        expression is CallExpression call
            ? call.Arguments.SelectMany(NumericArguments).Concat(TakesText(call.Function) ? [] : call.Arguments)
            : [];

    /// <summary>Dates come as text, and may be subtracted and ordered.</summary>
    private static bool TakesText(DataFunction function) =>
        function
            is DataFunction.Factor
                or DataFunction.Smooth
                or DataFunction.IfElse
                or DataFunction.IsMissing
                or DataFunction.Equal
                or DataFunction.NotEqual
                or DataFunction.Less
                or DataFunction.LessOrEqual
                or DataFunction.Greater
                or DataFunction.GreaterOrEqual
                or DataFunction.Subtract
                or DataFunction.Min
                or DataFunction.Max
                or DataFunction.Mean
                or DataFunction.Minimum
                or DataFunction.Maximum
                or DataFunction.Median
                or DataFunction.Lag;
}
