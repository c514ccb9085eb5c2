using System.Diagnostics;

namespace CondInf.Cli.Tests;

/// <summary>A scratch folder in which to save data and call the command.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("cimc ");

    private static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public string Save(string name, string text) => Save(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Save(string name, byte[] content)
    {
        File.WriteAllBytes(PathOf(name), content);
        return PathOf(name);
    }

    public static (int Status, string Output, string Error) Run(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        return (Cimc.Run(args, new Terminal(output, error)), output.ToString(), error.ToString());
    }

    /// <summary>Runs the command as a process in this folder, with its heap capped at 1 GB.</summary>
    public Task<(int Status, string Output, string Error)> Start(byte[] input, params string[] args) =>
        Launch(Host, [typeof(Cimc).Assembly.Location, .. args], input);

    /// <summary>The same for a line of shell, in which <c>cimc</c> is the command.</summary>
    public Task<(int Status, string Output, string Error)> Shell(string line) =>
        Launch(
            "/bin/sh",
            [
                "-c",
                $"host=$(command -v \"$1\") dll=$2; cimc() {{ \"$host\" \"$dll\" \"$@\"; }}; {line}",
                "sh",
                Host,
                typeof(Cimc).Assembly.Location,
            ],
            []
        );

    private async Task<(int Status, string Output, string Error)> Launch(string program, string[] args, byte[] input)
    {
        var start = new ProcessStartInfo(program, args)
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["DOTNET_GCHeapHardLimit"] = "0x40000000" },
        };
        using var process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            error = process.StandardError.ReadToEndAsync();
        await process.StandardInput.BaseStream.WriteAsync(input);
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        return (process.ExitCode, await output, await error);
    }

    public void Dispose() => folder.Delete(recursive: true);
}
