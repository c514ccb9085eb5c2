using System.CommandLine;
using System.CommandLine.Completions;

namespace CondInf.Cli.Commands;

/// <summary>
/// What may stand at the cursor, by the commands' own definitions. Where nothing is offered, the shell offers files.
/// </summary>
internal static class Candidates
{
    /// <param name="before">The whole words between <c>cimc</c> and the one being typed.</param>
    public static IEnumerable<(string Word, string Description)> After(Command root, string[] before, string typed)
    {
        var command = root.Subcommands.FirstOrDefault(known =>
            IsNamed(known.Name, known.Aliases, before.FirstOrDefault())
        ) ?? root;
        var options = command
            .Options.Union(root.Options.Where(option => option.Recursive))
            .Where(option => !option.Hidden)
            .ToList();
        Option? Awaiting(string? word) =>
            options.Find(option =>
                option.Arity.MinimumNumberOfValues > 0 && IsNamed(option.Name, option.Aliases, word)
            );

        var all =
            Awaiting(before.LastOrDefault()) is { } open ? Values(open)
            : typed.Split('=', 2) is [var name, _] && Awaiting(name) is { } joined ? Values(joined, $"{name}=")
            : typed.StartsWith('-') ? Named(options)
            : Named(command.Subcommands.Where(known => before.Length == 0 && !known.Hidden))
                .Concat(command.Arguments.SelectMany(argument => Values(argument)));
        return all.Where(found => found.Word.StartsWith(typed, StringComparison.Ordinal));
    }

    private static bool IsNamed(string name, ICollection<string> aliases, string? word) =>
        word is not null && (word == name || aliases.Contains(word));

    private static IEnumerable<(string Word, string Description)> Named(IEnumerable<Symbol> symbols) =>
        symbols.Select(symbol => (symbol.Name, symbol.Description ?? ""));

    private static IEnumerable<(string Word, string Description)> Values(Symbol symbol, string prefix = "") =>
        symbol.GetCompletions(CompletionContext.Empty).Select(item => (prefix + item.Label, ""));
}
