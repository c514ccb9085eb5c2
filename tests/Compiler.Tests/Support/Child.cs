using System.Diagnostics;
using System.Numerics;

namespace CondInf.Compiler.Tests;

/// <summary>
/// Runs this assembly as a program, for what only a fresh process can show: another SIMD width, a capped heap, the
/// assemblies loaded.
/// </summary>
internal static class Child
{
    public static string Run(string job, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(Child).Assembly.Location, job]
        )
        {
            RedirectStandardOutput = true,
        };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        using var process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, output);
        return output;
    }

    private static int Main(string[] arguments)
    {
        Console.SetError(Console.Out);
        try
        {
            Console.Write(
                arguments[0] switch
                {
                    "kernels" => $"{Vector<double>.Count}\n{LaneTests.Describe()}",
                    "limits" => LimitTests.RefuseAll(),
                    "prelude" => CacheTests.CompileAndListAssemblies(PreludeTests.Model),
                    _ => CacheTests.CompileAndListAssemblies(),
                }
            );
            return 0;
        }
        catch (Xunit.Sdk.XunitException failure)
        {
            Console.Write(failure);
            return 1;
        }
    }
}
