namespace CondInf.Reports.Plots;

/// <summary>Draws panels as SVG. The same panels give the same bytes.</summary>
internal static class Plot
{
    private const int RowHeight = 26,
        LongestRowLabel = 24;

    /// <summary>The height at which a panel's rows have room.</summary>
    public static int HeightFor(int rows) => 72 + (RowHeight * rows);

    public static string Of(PlotPanel panel) => Grid(panel.Title, [panel], columns: 1);

    /// <summary>Several panels in one picture, row by row.</summary>
    public static string Grid(string description, IReadOnlyList<PlotPanel> panels, int columns)
    {
        var svg = new Svg();
        int width = panels.Select(panel => panel.Width).DefaultIfEmpty().Max();
        int top = 0;
        foreach (var row in panels.Chunk(columns))
        {
            for (int c = 0; c < row.Length; c++)
            {
                svg.Add($"<g transform=\"translate({c * width} {top})\">\n");
                Draw(svg, row[c]);
                svg.Add($"</g>\n");
            }
            top += row.Max(panel => panel.Height);
        }
        return svg.Finish(width * Math.Min(columns, panels.Count), top, description);
    }

    private static void Draw(Svg svg, PlotPanel panel)
    {
        svg.Text(6, 16, Svg.Shortened(panel.Title, panel.Width / 7), "start", 12.5, Svg.Ink);
        var extent = panel.Marks.SelectMany(MarkDrawing.Extent).ToArray();
        double top = Legend(svg, panel);
        double bottom = panel.Height - 40;
        var y = panel.Rows.IsEmpty
            ? Scale.Over(extent.Select(point => point.Y), bottom, top)
            : new Scale(-0.6, panel.Rows.Length - 0.4, top, bottom);
        (double Value, string Text)[] yTicks = panel.Rows.IsEmpty
            ? y.Ticks(42)
            : [.. panel.Rows.Select((row, i) => ((double)i, Svg.Shortened(row, LongestRowLabel)))];
        double left =
            (panel.YLabel == "" ? 12 : 28) + yTicks.Select(tick => Svg.WidthOf(tick.Text)).DefaultIfEmpty().Max();
        double right = panel.Width - 14;
        var x = Scale.Over(extent.Select(point => point.X), left, right);

        foreach (var (value, text) in yTicks)
        {
            svg.Add($"<path d=\"M{left} {y[value]}H{right}\" stroke=\"{Svg.Faint}\"/>");
            svg.Text(left - 5, y[value] + 4, text, "end");
        }
        foreach (
            var (value, text) in x.Ticks(
                Math.Max(52, 1.8 * x.Ticks(52).Select(tick => Svg.WidthOf(tick.Text)).DefaultIfEmpty().Max())
            )
        )
        {
            svg.Add($"<path d=\"M{x[value]} {top}V{bottom}\" stroke=\"{Svg.Faint}\"/>");
            svg.Text(x[value], bottom + 15, text);
        }
        svg.Add($"<path d=\"M{left} {top}V{bottom}H{right}\" fill=\"none\" stroke=\"{Svg.Muted}\"/>\n");
        svg.Text((left + right) / 2, bottom + 32, Svg.Shortened(panel.XLabel, panel.Width / 8));
        svg.Add($"<g transform=\"rotate(-90)\">");
        svg.Text(-(top + bottom) / 2, 14, Svg.Shortened(panel.YLabel, Math.Max(8, panel.Height / 8)));
        svg.Add($"</g>\n");
        foreach (var mark in panel.Marks)
            MarkDrawing.Draw(svg, mark, x, y);
    }

    /// <summary>Returns where the axes may begin.</summary>
    private static double Legend(Svg svg, PlotPanel panel)
    {
        double x = double.PositiveInfinity;
        double y = 18;
        foreach (var mark in panel.Marks.Where(mark => mark.Label is not null).DistinctBy(mark => mark.Label))
        {
            string label = Svg.Shortened(mark.Label!, 40);
            if (x + 13 + Svg.WidthOf(label) > panel.Width)
            {
                x = 6;
                y = y + 15;
            }
            svg.Add($"<circle cx=\"{x + 4}\" cy=\"{y - 4}\" r=\"4\" fill=\"{Svg.Colour(mark.Colour)}\"/>");
            svg.Text(x + 12, y, label, "start");
            x += 24 + Svg.WidthOf(label);
        }
        return y + 9;
    }
}
