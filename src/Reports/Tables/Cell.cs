namespace CondInf.Reports.Tables;

/// <summary>Text or a number. The default is empty, and so is NaN.</summary>
internal readonly record struct Cell(string? Text, double? Number)
{
    public static implicit operator Cell(string? text) => new(text, null);

    public static implicit operator Cell(double? number) => new(null, number);

    public static implicit operator Cell(double number) => new(null, number);
}
