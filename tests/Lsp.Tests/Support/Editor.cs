using System.Diagnostics;

namespace CondInf.Lsp.Tests.Support;

/// <summary>
/// A server with a workspace whose path holds spaces and other awkward characters. Tests of one collection share it.
/// </summary>
public sealed class Editor : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("my modèls #1 ");
    private int count;

    public Editor()
    {
        Server = new(Cimc("lsp"));
        string[] formats = ["markdown", "plaintext"],
            kinds = ["quickfix"];
        var textDocument = new
        {
            completion = new { completionItem = new { snippetSupport = true, documentationFormat = formats } },
            hover = new { contentFormat = formats },
            signatureHelp = new
            {
                signatureInformation = new { parameterInformation = new { labelOffsetSupport = true } },
            },
            rename = new { prepareSupport = true },
            codeAction = new { codeActionLiteralSupport = new { codeActionKind = new { valueSet = kinds } } },
            documentSymbol = new { hierarchicalDocumentSymbolSupport = true },
        };
        Greeting = Server.Ask(
            "initialize",
            new
            {
                processId = Environment.ProcessId,
                rootUri = UriOf(""),
                capabilities = new { textDocument },
            }
        )["result"]!;
        Server.Notify("initialized");

        // Plots are nested in blocks, and raters cross both.
        Save(
            "trial.csv",
            "y,count,x,arm,dose,block,plot,rater,body mass\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 24)
                        .Select(row =>
                            FormattableString.Invariant(
                                $"{(row * 7 % 11) + 0.5},{row * 5 % 7},{(row == 3 ? "NA" : row)},{(row % 2 == 0 ? "drug" : "placebo")},{row % 3 * 10},b{row / 8},p{row / 4},r{row % 4},{60 + (row * row % 13)}\n"
                            )
                        )
                )
        );
    }

    public ServerProcess Server { get; }

    public JsonNode Greeting { get; }

    public static ProcessStartInfo Cimc(params string[] args) =>
        new(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "cimc.dll"), .. args]
        )
        {
            Environment = { ["CIMC_CACHE"] = Path.Combine(AppContext.BaseDirectory, "cache") },
        };

    public static (int Status, string Output, string Error) Run(params string[] args)
    {
        var start = Cimc(args);
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        using var process = Process.Start(start)!;
        var error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, error.Result);
    }

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string UriOf(string name) => new Uri(PathOf(name)).AbsoluteUri;

    public string Save(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name) + ".new", text);
        File.Move(PathOf(name) + ".new", PathOf(name), overwrite: true);
        return PathOf(name);
    }

    /// <summary>Opens a text that is not on disk. A <c>¦</c> in it marks the cursor.</summary>
    public OpenFile Open(string text, string? name = null) => new(Server, UriOf(name ?? $"model {++count}.cim"), text);

    public OpenFile OpenOnTrial(string text) => Open($"data \"trial.csv\"\n{text}");

    public void Dispose()
    {
        Server.Dispose();
        folder.Delete(recursive: true);
    }
}

[CollectionDefinition(nameof(Editor))]
public sealed class SharedEditor : ICollectionFixture<Editor>;
