namespace CondInf.Reports.Tables;

/// <summary>Text or a number. The default is empty, and so is NaN.</summary>
internal readonly record struct Cell(string? Text, double? Number)
{
    /// <summary>What a reader sees, if not the text or all the digits.</summary>
    public string? Shown { get; init; }

    /// <summary>What JSON gets in place of the text: a list of names, or values by name.</summary>
    public IReadOnlyList<string>? Items { get; init; }

    public IReadOnlyList<string>? Keys { get; init; }

    public string Display => Shown ?? Text ?? Number?.ToString(System.Globalization.CultureInfo.InvariantCulture) ?? "";

    public static implicit operator Cell(string? text) => new(text, null);

    public static implicit operator Cell(double? number) => new(null, number);

    public static implicit operator Cell(double number) => new(null, number);
}
