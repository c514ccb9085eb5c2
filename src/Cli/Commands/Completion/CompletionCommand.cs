using System.CommandLine;

namespace CondInf.Cli.Commands;

/// <summary>
/// Each shell's script asks cimc for the candidates, so that a saved script stays right when cimc is updated.
/// </summary>
internal static class CompletionCommand
{
    public static Command Create(Terminal terminal)
    {
        var shell = new Argument<string>("shell")
        {
            Description = "The shell that will run the script.",
        }.AcceptOnlyFromAmong("bash", "zsh", "fish", "powershell");
        var words = new Argument<string[]>("words") { Hidden = true };

        // With its mark, since a shell may drop an argument that is empty.
        var typed = new Option<string>("--typed")
        {
            Description = "A colon and the word under the cursor. The words before it follow --.",
            Hidden = true,
        };
        var command = new Command("completion", "Print a script that completes cimc's commands and options in a shell.")
        {
            shell,
            words,
            typed,
        };
        command.SetAction(call =>
        {
            string[] before = call.GetValue(words) ?? [];
            if (call.GetValue(typed) is [':', .. var word])
                terminal.Output.Write(
                    string.Concat(
                        Candidates
                            .After(call.RootCommandResult.Command, before, word)
                            .Select(found => $"{found.Word}\t{found.Description}\n")
                    )
                );
            else if (before.Length > 0)
                return terminal.WrongCall($"Unrecognized command or argument '{before[0]}'.");
            else
                terminal.Output.Write(Script(call.GetRequiredValue(shell)));
            return ExitStatus.Success;
        });
        return command;
    }

    private static string Script(string shell)
    {
        using var reader = new StreamReader(
            typeof(CompletionCommand).Assembly.GetManifestResourceStream(
                $"completion.{(shell == "powershell" ? "ps1" : shell)}"
            )!
        );
        return reader.ReadToEnd();
    }
}
