using CondInf.Model.Diagnostics;
using static System.IO.Path;

namespace CondInf.Model.Ir;

/// <summary>The <c>data</c> statement.</summary>
/// <param name="Path">As written: relative to the model file, or <c>-</c> for standard input.</param>
internal sealed record DataIr(string Path, DataSettings Settings, SourceSpan Span)
{
    /// <summary>
    /// The path from the current folder. It takes no detour, so messages name the file alike from a model and from its
    /// assembly.
    /// </summary>
    public string Beside(string modelPath) => Locate(Path, modelPath);

    /// <summary>The same for any path that is written in a model.</summary>
    public static string Locate(string written, string modelPath)
    {
        string path = written == "-" ? written : Combine(GetDirectoryName(modelPath) ?? "", written);
        return !path.Contains("..", StringComparison.Ordinal) || path.Contains('\0') ? path
            : IsPathRooted(path) ? GetFullPath(path)
            : GetRelativePath(".", path);
    }
}

internal enum DateOrder
{
    DayFirst,
    MonthFirst,
}

/// <summary>What the user has said about a data file. Whatever is null is found from the file.</summary>
internal sealed record DataSettings
{
    /// <summary><c>separator = ";"</c>. A space stands for aligned columns.</summary>
    public char? Separator { get; init; }

    /// <summary><c>decimal = ","</c></summary>
    public char? DecimalMark { get; init; }

    /// <summary><c>encoding = "windows-1250"</c></summary>
    public string? Encoding { get; init; }

    /// <summary><c>skip = 2</c>: the lines above the header.</summary>
    public int? Skip { get; init; }

    /// <summary><c>sheet = "Trial"</c>: a name, or a position counted from one.</summary>
    public string? Sheet { get; init; }

    /// <summary><c>dates = dmy</c> or <c>mdy</c></summary>
    public DateOrder? Dates { get; init; }

    /// <summary><c>missing = (-99, "n.d.")</c>: further codes for a missing value, as written.</summary>
    public ImmutableArray<string> Missing { get; init; } = [];
}
