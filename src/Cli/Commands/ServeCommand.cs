using System.CommandLine;
using System.Diagnostics;
using System.Runtime.InteropServices;
using CondInf.Cli.Serving;

namespace CondInf.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var parent = CommonOptions.Whole("--parent", "Also end when the process of this id does.", 1);
        var base64 = new Option<bool>("--text")
        {
            Description = "Write the columns of replies as lines of Base64, for a client that can read only text.",
        };
        var command = new Command("serve", "Answer the R and Python packages, on standard input and output.")
        {
            parent,
            base64,
        };
        command.SetAction(call =>
        {
            using var server = new Server(
                new RequestReader(Console.OpenStandardInput()),
                new ReplyWriter(Console.OpenStandardOutput(), call.GetValue(base64)),
                terminal.Error
            );
            using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
            {
                signal.Cancel = true;
                server.Cancel();
            });
            if (call.GetValue(parent) is { } id)
                new Thread(() => EndWith(id)) { IsBackground = true }.Start();
            server.Run();
            return ExitStatus.Success;
        });
        return command;
    }

    /// <summary>The end of the input may never come, as the parent's forks keep it open.</summary>
    private static void EndWith(int id)
    {
        try
        {
            using var parent = Process.GetProcessById(id);
            parent.WaitForExit();
        }
        catch (ArgumentException)
        {
            // It has ended already.
        }
        Environment.Exit(ExitStatus.Success);
    }
}
