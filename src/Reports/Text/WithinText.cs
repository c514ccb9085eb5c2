using System.Text;
using CondInf.Runtime.Results;

namespace CondInf.Reports.Text;

/// <summary>The effects within levels beside the pooled ones, where the two differ.</summary>
internal static class WithinText
{
    public const string Meaning =
        "Within: how the response changes when a covariate changes in one level. Pooled: a mixture of that with the differences between levels, which may have other causes.";

    /// <summary>The responses whose test found the difference.</summary>
    public static ResponseFit[] Differing(Fit fit) =>
        [
            .. fit.Responses.Where(response =>
                !response.WithinAndPooled.IsEmpty && response.WithinTest!.PValue < ResponseFit.WithinLevel
            ),
        ];

    public static string Title(ResponseFit response) =>
        $"{response.Ir.Name}: within levels against pooled, p {Equation(Numbers.PValue(response.WithinTest!.PValue))}";

    public static void Write(StringBuilder text, Fit fit)
    {
        var responses = Differing(fit);
        foreach (var response in responses)
        {
            text.Append('\n').Paragraph(Title(response));
            var table = new TextTable(["", "within", "se", "pooled", "se"]);
            foreach (var (term, within, pooled) in response.WithinAndPooled)
                table.Add([
                    term,
                    Numbers.Value(within),
                    Numbers.Error(within),
                    Numbers.Value(pooled),
                    Numbers.Error(pooled),
                ]);
            table.WriteTo(text);
        }
        if (responses.Length > 0)
            text.Paragraph(Meaning, "  ");
    }

    private static string Equation(string p) => p.StartsWith('<') ? $"< {p[1..]}" : $"= {p}";
}
