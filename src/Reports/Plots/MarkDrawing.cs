namespace CondInf.Reports.Plots;

/// <summary>Each kind of mark as one path, which keeps a picture of thousands of points small.</summary>
internal static class MarkDrawing
{
    /// <summary>The points that the axes must cover. NaN asks nothing of an axis.</summary>
    public static IEnumerable<(double X, double Y)> Extent(Mark mark) =>
        mark switch
        {
            Points points => points.At.Where(IsFinite),
            Line line => line.Through.Where(IsFinite),
            Bars bars => bars
                .Ends.Where(bar => double.IsFinite(bar.X1 + bar.Y1 + bar.X2 + bar.Y2))
                .SelectMany(bar => new[] { (bar.X1, bar.Y1), (bar.X2, bar.Y2) }),
            Band band => band
                .Along.Select(at => (at.X, at.Low))
                .Concat(band.Along.Reverse().Select(at => (at.X, at.High)))
                .Where(IsFinite),
            Reference { Slope: 0 } level => [(double.NaN, level.Y)],
            Reference { Slope: double.PositiveInfinity } upright => [(upright.X, double.NaN)],
            _ => [],
        };

    public static void Draw(Svg svg, Mark mark, Scale x, Scale y)
    {
        (double X, double Y)[] points = [.. mark is Reference reference ? Across(reference, x, y) : Extent(mark)];
        if (points.Length == 0)
            return;
        svg.Add($"<path d=\"");
        for (int i = 0; i < points.Length; i++)
        {
            bool starts = i == 0 || mark is Points || (mark is Bars && i % 2 == 0);
            svg.Add($"{(starts ? 'M' : 'L')}{x[points[i].X]} {y[points[i].Y]}{(mark is Points ? "h0" : "")}");
        }
        string colour = Svg.Colour(mark.Colour);
        bool crowded = points.Length > 150;
        FormattableString paint = mark switch
        {
            Points =>
                $"stroke=\"{colour}\" stroke-linecap=\"round\" stroke-width=\"{(points.Length > 600 ? 2.5 : points.Length > 40 ? 4 : 6.5)}\" opacity=\"{(crowded ? 0.7 : 1)}\"",
            Band => $"fill=\"{colour}\" opacity=\"0.15\"",
            Reference => $"stroke=\"{Svg.Muted}\" stroke-dasharray=\"4 3\"",
            Bars when crowded => $"stroke=\"{colour}\" opacity=\"0.3\"",
            _ => (FormattableString)$"fill=\"none\" stroke=\"{colour}\" stroke-width=\"1.6\" stroke-linejoin=\"round\"",
        };
        svg.Add($"\" ");
        svg.Add(paint);
        svg.Add($"/>\n");
    }

    private static bool IsFinite((double X, double Y) point) => double.IsFinite(point.X + point.Y);

    /// <summary>The ends of the part of a line that lies in the panel.</summary>
    private static (double X, double Y)[] Across(Reference line, Scale x, Scale y)
    {
        if (double.IsInfinity(line.Slope))
            return double.IsFinite(line.X) ? [(line.X, y.Low), (line.X, y.High)] : [];
        double a = line.X + ((y.Low - line.Y) / line.Slope);
        double b = line.X + ((y.High - line.Y) / line.Slope);
        double from = Math.Max(x.Low, Math.Min(a, b));
        double to = Math.Min(x.High, Math.Max(a, b));
        return from < to
            ? [(from, line.Y + (line.Slope * (from - line.X))), (to, line.Y + (line.Slope * (to - line.X)))]
            : [];
    }
}
