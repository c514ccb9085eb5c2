using System.Text.Json;
using CondInf.Model.Diagnostics;

namespace CondInf.Cli.Serving;

/// <summary>A message from the client.</summary>
/// <param name="Fields">Its line of JSON.</param>
internal sealed record Request(RequestFields Fields)
{
    /// <summary>RequestFields and questions may be added within a version.</summary>
    public const int Protocol = 1;

    public IReadOnlyDictionary<string, SentTable> Tables { get; init; } = new Dictionary<string, SentTable>();

    /// <summary>A saved fit.</summary>
    public byte[] Document { get; init; } = [];

    /// <summary>Why the message could not be read whole.</summary>
    public Diagnostic? Fault { get; init; }

    public bool IsCancellation =>
        Fault is null
        && Fields.Raw("ask") is { ValueKind: JsonValueKind.String } question
        && question.ValueEquals("cancel");

    public SentTable Table(string name) =>
        Tables.GetValueOrDefault(name) ?? throw RequestFields.Wrong($"the request has no table `{name}`");
}

/// <summary>A table that came with a request.</summary>
/// <param name="Numbers">The columns that hold numbers, in order.</param>
internal sealed record SentTable(DataRows Source, int Rows, IReadOnlyList<double[]> Numbers);
