namespace CondInf.Reports.Plots;

/// <summary>
/// One pair of axes with what is drawn on them. The axes cover the marks; a mark with a coordinate that is not finite
/// is left out.
/// </summary>
internal sealed record PlotPanel(string Title, string XLabel, string YLabel, ImmutableArray<Mark> Marks)
{
    public int Width { get; init; } = 340;

    public int Height { get; init; } = 260;

    /// <summary>
    /// Labels in place of a numeric y axis. The first is at the top, at y = 0, and the next at y = 1.
    /// </summary>
    public ImmutableArray<string> Rows { get; init; } = [];
}

internal abstract record Mark
{
    /// <summary>An index into the palette.</summary>
    public int Colour { get; init; }

    /// <summary>Its entry in the legend, if it has one.</summary>
    public string? Label { get; init; }
}

internal sealed record Points(IReadOnlyList<(double X, double Y)> At) : Mark;

internal sealed record Line(IReadOnlyList<(double X, double Y)> Through) : Mark;

/// <summary>Straight strokes, such as error bars in either direction.</summary>
internal sealed record Bars(IReadOnlyList<(double X1, double Y1, double X2, double Y2)> Ends) : Mark;

/// <summary>A shaded region between two curves.</summary>
internal sealed record Band(IReadOnlyList<(double X, double Low, double High)> Along) : Mark;

/// <summary>
/// A dashed line across the panel, through a point. The axes stretch to show a level or an upright one.
/// </summary>
internal sealed record Reference(double X, double Y, double Slope) : Mark
{
    public static Reference Diagonal => new(0, 0, 1);

    public static Reference Horizontal(double y) => new(0, y, 0);

    public static Reference Vertical(double x) => new(x, 0, double.PositiveInfinity);
}
