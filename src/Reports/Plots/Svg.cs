using System.Globalization;
using System.Text;

namespace CondInf.Reports.Plots;

/// <summary>
/// An SVG picture under construction. It needs no style sheet and no ids, so that many can share a page.
/// </summary>
internal sealed class Svg
{
    public const string Ink = "#1f2933",
        Muted = "#616e7c",
        Faint = "#e4e7eb";

    /// <summary>Distinct under the common kinds of colour blindness.</summary>
    private static readonly string[] Palette =
    [
        "#1f6fb2",
        "#d55e00",
        "#00896b",
        "#b5609a",
        "#b8860b",
        "#56a5d8",
        "#52606d",
    ];

    private readonly StringBuilder body = new();

    public static string Colour(int index) => Palette[index % Palette.Length];

    /// <summary>About how many pixels a label takes.</summary>
    public static double WidthOf(string text, double size = 11) => 0.58 * size * text.Length;

    public static string Shortened(string text, int most) =>
        text.Length <= most ? text : text[..(char.IsHighSurrogate(text[most - 2]) ? most - 2 : most - 1)] + "…";

    /// <summary>Adds markup. Numbers in it are rounded to a tenth of a pixel, and strings are escaped.</summary>
    public void Add(FormattableString markup) =>
        body.AppendFormat(CultureInfo.InvariantCulture, markup.Format, [.. markup.GetArguments().Select(Safe)]);

    public void Text(
        double x,
        double y,
        string text,
        string anchor = "middle",
        double size = 11,
        string colour = Muted
    ) =>
        Add(
            $"<text x=\"{x}\" y=\"{y}\" text-anchor=\"{anchor}\" font-size=\"{size}\" fill=\"{colour}\">{text}</text>\n"
        );

    /// <param name="description">What a screen reader says.</param>
    public string Finish(double width, double height, string description)
    {
        var head = new Svg();
        head.Add(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" width=\"{width}\" height=\"{height}\" role=\"img\" aria-label=\"{description}\" font-family=\"system-ui, sans-serif\">\n"
        );
        return $"{head.body}<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{body}</svg>\n";
    }

    private static object? Safe(object? argument) =>
        argument switch
        {
            double number => Math.Round(number, 1) + 0.0,
            string text => Markup.Escape(text),
            _ => argument,
        };
}
