namespace CondInf.Runtime.Design;

/// <summary>The level of a factor against which its coefficients are contrasts.</summary>
internal sealed record ReferenceLevel(string Factor, string Level)
{
    /// <summary>A factor with a column for every level in each of its terms, as in <c>0 + f</c>, has none.</summary>
    /// <param name="levels">Of each factor by its label, the reference first.</param>
    public static ImmutableArray<ReferenceLevel> Of(Dictionary<string, string[]> levels, ResponseDesign design)
    {
        List<DesignColumn> columns = [.. design.Fixed];
        foreach (RandomDesign random in design.Random)
            columns.AddRange(random.Columns);
        foreach (PredictorDesign predictor in design.Predictors)
            columns.AddRange(predictor.Fixed);
        int ColumnsWith(string name) =>
            columns.FindAll(column => $":{column.Name}:".Contains($":{name}:", StringComparison.Ordinal)).Count;

        List<ReferenceLevel> references = [];
        foreach ((string factor, string[] names) in levels)
        {
            if (names.Length > 1 && ColumnsWith(factor + names[0]) < ColumnsWith(factor + names[1]))
                references.Add(new ReferenceLevel(factor, names[0]));
        }
        return [.. references];
    }
}
