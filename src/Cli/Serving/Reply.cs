using CondInf.Data;

namespace CondInf.Cli.Serving;

/// <summary>The answer to a request, worked out in full, so that nothing can fail halfway through its writing.</summary>
internal sealed record Reply
{
    /// <summary>The request has failed if one is an error.</summary>
    public ImmutableArray<Diagnostic> Diagnostics { get; init; } = [];

    /// <summary>The name under which the server now holds a fit.</summary>
    public string? Fit { get; init; }

    public bool? Converged { get; init; }

    /// <summary>Of a fit, from the table in memory to the standard errors.</summary>
    public double? Seconds { get; init; }

    /// <summary>A document of JSON.</summary>
    public string? Result { get; init; }

    /// <summary>The answer in the format that was asked for.</summary>
    public string? Text { get; init; }

    /// <summary>A saved fit.</summary>
    public byte[] Document { get; init; } = [];

    public ImmutableArray<(string Name, int Rows, ImmutableArray<TableColumn> Columns)> Tables { get; init; } = [];

    public Reply With(IEnumerable<AnswerTable> tables) =>
        this with
        {
            Tables = [.. tables.Select(table => (table.Name, table.RowCount, table.Data))],
        };
}
