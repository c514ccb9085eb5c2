using System.CommandLine;
using CondInf.Lsp;

namespace CondInf.Cli.Commands;

internal static class LspCommand
{
    public static Command Create()
    {
        // Some editors add this to every server's call.
        var stdio = new Option<bool>("--stdio") { Hidden = true };
        var command = new Command(
            "lsp",
            "Serve an editor, by the Language Server Protocol on standard input and output."
        )
        {
            stdio,
        };
        command.SetAction(_ =>
            LanguageServer.Run(Console.OpenStandardInput(), Console.OpenStandardOutput())
                ? ExitStatus.Success
                : ExitStatus.Fault
        );
        return command;
    }
}
