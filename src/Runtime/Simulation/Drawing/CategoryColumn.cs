using System.Globalization;
using CondInf.Data;
using CondInf.Model.Ir;
using CondInf.Runtime.Numerics;

namespace CondInf.Runtime.Simulation;

/// <summary>Writes drawn ordered categories: as numbers if those spell them in order, and else by their labels.</summary>
/// <param name="names">From lowest to highest.</param>
internal sealed class CategoryColumn(Target target, string[] names)
{
    private readonly double[] numbers = names.Map(name =>
        double.TryParse(name, CultureInfo.InvariantCulture, out double value) ? value : double.NaN
    );

    public int Count => names.Length;

    private bool AreNumbers => Indices(Count - 1).All(k => numbers[k] < numbers[k + 1]);

    /// <summary>Gives the drawn column its order. A category that was not drawn is then an error, as in any data.</summary>
    public ModelIr Declare(ModelIr model, ResponseIr response)
    {
        var others = model.Factors.Where(factor => factor.Name != target.Key);
        return AreNumbers
            ? model with
            {
                Factors = [.. others],
            }
            : model with
            {
                Factors = [.. others, new FactorIr(target.Key, null, response.Span) { Levels = [.. names] }],
            };
    }

    /// <param name="categories">Numbered from one.</param>
    public TableColumn Write(int[] rows, double[] categories, int rowCount)
    {
        int[] codes = [.. Enumerable.Repeat(Labels.Missing, rowCount)];
        for (int i = 0; i < rows.Length; i++)
            codes[rows[i]] = (int)categories[i] - 1;
        return AreNumbers
            ? DesignTable.Numbers(target.Name, codes.Map(code => code < 0 ? double.NaN : target.Undo(numbers[code])))
            : new TableColumn(target.Name, ColumnKind.Text, null, new(codes, names, numbers), rows.Length < rowCount);
    }
}
