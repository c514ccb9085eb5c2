using System.Globalization;
using System.Text;
using CondInf;
using CondInf.Cli;
using CondInf.Model.Diagnostics;

FreshHeap.Prepare();
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;

// The same bytes in every locale, whatever encoding the console would choose.
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
StreamWriter Writer(Stream stream, Action<Exception> failed) =>
    new(new StandardStream(stream, failed), utf8) { AutoFlush = true, NewLine = "\n" };
using var output = Writer(Console.OpenStandardOutput(), failure =>
    throw new DiagnosticException(OutputProblems.OutputFailed(failure))
);

// A failure of the error stream has nowhere to be told, and the exit status still tells of the run.
using var error = Writer(Console.OpenStandardError(), _ => { });
return Cimc.Run(
    args,
    new Terminal(output, error) { OutputIsOutOfSight = Console.IsOutputRedirected && !Console.IsErrorRedirected }
);
