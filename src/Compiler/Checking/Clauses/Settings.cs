using CondInf.Compiler.Syntax;

namespace CondInf.Compiler.Checking;

/// <summary>
/// The named values of an option list or a block. Its reader asks for each name that it knows, and <see cref="Finish"/>
/// reports the rest.
/// </summary>
internal sealed class Settings
{
    private readonly Reporter reporter;
    private readonly string kind;
    private readonly Dictionary<string, ArgumentSyntax> given = [];
    private readonly List<string> known = [];

    private Settings(Reporter reporter, string kind) => (this.reporter, this.kind) = (reporter, kind);

    public static Settings OfOptions(ImmutableArray<ArgumentSyntax> options, Reporter reporter)
    {
        var settings = new Settings(reporter, "option");
        foreach (var option in options)
        {
            if (option.Name is null)
                reporter.Add(
                    ModelErrors.UnknownOption.At(
                        option.Value.Span,
                        "this option has no name",
                        $"write `name = {Constants.Brief(option.Value.Span)}`"
                    )
                );
            else
                settings.Add(option.Name, option.Value);
        }
        return settings;
    }

    /// <param name="listed">Clauses that may repeat, and that the caller reads for itself.</param>
    public static Settings OfBlock(BlockSyntax? block, Reporter reporter, params string[] listed)
    {
        var settings = new Settings(reporter, "clause");
        settings.known.AddRange(listed);
        foreach (var clause in block?.Clauses ?? [])
        {
            if (clause.IsFormula || Array.IndexOf(listed, clause.Keyword.Text) >= 0)
                continue;
            if (clause.Phrases.Length > 1)
                reporter.Add(
                    SyntaxErrors.Unexpected.At(
                        clause.Phrases[1].Word.Span,
                        $"unexpected `{clause.Phrases[1].Word.Text}`",
                        "separate the clauses of a block with `;` or a line end"
                    )
                );
            foreach (var (word, argument) in clause.Phrases)
            {
                if (argument.Name is not null)
                    reporter.Add(
                        SyntaxErrors.Unexpected.At(
                            argument.Name.Span,
                            $"unexpected `{argument.Name.Text} =`",
                            "options go in parentheses, as in `family tweedie(power = 1.5)`"
                        )
                    );
                settings.Add(word, argument.Name ?? argument.Value);
            }
        }
        return settings;
    }

    public ExpressionSyntax? this[string name]
    {
        get
        {
            known.Add(name);
            return given.GetValueOrDefault(name)?.Value;
        }
    }

    /// <summary>Hands a value to its reader if it is given, and reports what that throws.</summary>
    public void Read(string name, Action<ExpressionSyntax> reader)
    {
        if (this[name] is { } value)
            reporter.Try(() => reader(value));
    }

    /// <summary>
    /// Takes a name that no reader knows, for a caller that has a better message than <see cref="Finish"/>.
    /// </summary>
    public bool Claim(string name) => !known.Contains(name) && given.Remove(name);

    public void Finish()
    {
        foreach (var setting in given.Values)
        {
            setting.Name!.Hole?.Offer(kind, known.Except(given.Keys));
            if (!known.Contains(setting.Name.Text))
                reporter.Add(Reporter.Unknown(ModelErrors.UnknownOption, kind, setting.Name, known).Diagnostics);
        }
    }

    private void Add(NameSyntax name, ExpressionSyntax value)
    {
        if (!given.TryAdd(name.Text, new(name, value)))
            reporter.Add(Reporter.Twice(name.Span, $"`{name.Text}`", given[name.Text].Name!.Span));
    }
}
