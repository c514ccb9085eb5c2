using System.Text;

namespace CondInf.Compiler.Emit;

/// <summary>Writes the C# file of one generated class.</summary>
internal sealed class SourceWriter
{
    public const string ClassName = "Generated";

    private readonly StringBuilder text = new();
    private int depth;

    /// <param name="title">For the heading comment. Only its ASCII letters, digits and a few marks get through.</param>
    public SourceWriter(string title, string baseClass)
    {
        Line(
            $"// {string.Concat(title.Select(c => char.IsAsciiLetterOrDigit(c) || c is ' ' or '_' or '.' or ',' ? c : '?'))}"
        );
        foreach (string name in (string[])["System", "System.Numerics", "CondInf.Model.Kernels"])
            Line($"using {name};");
        foreach (
            string name in (string[])
                [
                    "BesselFunctions",
                    "ComPoissonSeries",
                    "CountInformation",
                    "Elementary",
                    "GammaFunctions",
                    "Lanes",
                    "NormalTail",
                    "Trigonometry",
                    "TweedieSeries",
                ]
        )
            Line($"using static CondInf.Model.Kernels.{name};");
        Line("");
        Open($"public sealed class {ClassName} : {baseClass}");
    }

    public void Line(string line) => text.Append(' ', line.Length == 0 ? 0 : 4 * depth).Append(line).Append('\n');

    public void Open(string header)
    {
        Line(header);
        Line("{");
        depth++;
    }

    public void Close()
    {
        depth--;
        Line("}");
    }

    public void Declare(IEnumerable<Assignment> assignments)
    {
        foreach (var assignment in assignments)
            Line($"var {assignment.Name} = {assignment.Expression};");
    }

    public string Finish()
    {
        Close();
        return text.ToString();
    }
}
