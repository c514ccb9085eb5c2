using System.Globalization;
using System.Text;
using CondInf.Cli;

FreshHeap.Prepare();
CultureInfo.DefaultThreadCurrentCulture = CultureInfo.DefaultThreadCurrentUICulture = CultureInfo.InvariantCulture;

// The same bytes in every locale, whatever encoding the console would choose.
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var output = new StreamWriter(Console.OpenStandardOutput(), utf8) { AutoFlush = true, NewLine = "\n" };
using var error = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true, NewLine = "\n" };
return Cimc.Run(
    args,
    new Terminal(output, error) { OutputIsOutOfSight = Console.IsOutputRedirected && !Console.IsErrorRedirected }
);
