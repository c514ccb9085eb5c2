using System.Globalization;
using CondInf.Reports.Tables;

namespace CondInf;

/// <summary>The answer to a question: tables for programs, and the documents that <c>cimc</c> prints.</summary>
public sealed class FitAnswer
{
    private readonly Func<AnswerFormat, Action<TextWriter>?> writerOf;
    private readonly Lazy<ImmutableArray<AnswerTable>> tables;

    /// <param name="writerOf">Gives null for a format that the answer lacks.</param>
    internal FitAnswer(
        bool converged,
        ImmutableArray<Diagnostic> warnings,
        Func<IEnumerable<AnswerTable>> tables,
        Func<AnswerFormat, Action<TextWriter>?> writerOf
    )
    {
        (Converged, Warnings, this.writerOf) = (converged, warnings, writerOf);
        this.tables = new(() => Call.Run(() => tables().ToImmutableArray()));
    }

    /// <summary>If false, a fit behind the answer did not converge, and the numbers must not be reported.</summary>
    public bool Converged { get; }

    /// <summary>The fit's, and those of the answer.</summary>
    public ImmutableArray<Diagnostic> Warnings { get; }

    /// <summary>One for each list of the command's JSON, with its name and its fields.</summary>
    public ImmutableArray<AnswerTable> Tables => tables.Value;

    /// <summary>The table of a name.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public AnswerTable this[string name] =>
        Tables.FirstOrDefault(table => table.Name == name)
        ?? throw new KeyNotFoundException(
            $"The answer has no table `{name}`, but {string.Join(", ", Tables.Select(table => table.Name))}."
        );

    /// <summary>Writes the bytes that the command gives.</summary>
    /// <exception cref="ArgumentException">The answer does not have that format.</exception>
    public void Write(TextWriter writer, AnswerFormat format = AnswerFormat.Text)
    {
        ArgumentNullException.ThrowIfNull(writer);
        Call.Run(() =>
        {
            var write = writerOf(format)
                ?? throw new ArgumentException($"This answer has no format {format}.", nameof(format));
            write(writer);
            return writer;
        });
    }

    /// <summary>What <see cref="Write"/> writes.</summary>
    /// <exception cref="ArgumentException">The answer does not have that format.</exception>
    public string ToString(AnswerFormat format)
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        Write(writer, format);
        return writer.ToString();
    }

    /// <summary>As text, or as CSV if the answer is data.</summary>
    public override string ToString() => ToString(Has(AnswerFormat.Text) ? AnswerFormat.Text : AnswerFormat.Csv);

    internal bool Has(AnswerFormat format) => writerOf(format) is not null;

    /// <param name="forReading">The same tables with their cells formatted, where that is costly.</param>
    /// <param name="documents">The formats that are not tables.</param>
    internal static FitAnswer Of(
        TableSet set,
        bool converged,
        TableSet? forReading = null,
        Func<AnswerFormat, Func<string>?>? documents = null
    ) =>
        new(
            converged,
            set.Warnings,
            () => AnswerTable.Of(set),
            format =>
            {
                if (documents?.Invoke(format) is { } document)
                    return writer => writer.Write(document());
                if (!Enum.TryParse(format.ToString(), out TableFormat own) || !Enum.IsDefined(own))
                    return null;
                return writer =>
                    (own is TableFormat.Csv or TableFormat.Json ? set : forReading ?? set).Write(writer, own);
            }
        );
}
