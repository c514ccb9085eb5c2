using System.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>A response's curves, under its coefficients.</summary>
internal static class SmoothText
{
    public static void Write(StringBuilder text, ResponseFit response)
    {
        if (response.Smooths.IsEmpty)
            return;
        var table = new TextTable("smooth", "k", "edf", "F", "df", "p");
        foreach (var (_, knots, test, _) in response.Smooths)
            table.Add(
                test.Smooth,
                Numbers.Fixed(knots, 0),
                Numbers.Fixed(test.Freedom, 2),
                Numbers.Fixed(test.F, 2),
                Numbers.Fixed(test.Numerator, 2),
                Numbers.PValue(test.PValue)
            );
        table.WriteTo(text.Append('\n'));
        text.Paragraph(
            "cubic regression splines; `.slope` is a curve's overall trend, and p tests the whole curve",
            "  "
        );
    }
}
