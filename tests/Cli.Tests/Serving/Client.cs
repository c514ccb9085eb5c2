using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace CondInf.Cli.Tests.Serving;

/// <summary>A client of a real <c>cimc serve</c>, written from docs/serve.md.</summary>
internal sealed class Client : IDisposable
{
    public Client(params string[] options)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        Process = Process.Start(
            new ProcessStartInfo(host, [typeof(Cimc).Assembly.Location, "serve", .. options])
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        )!;
    }

    public Process Process { get; }

    /// <summary>The columns of the last reply.</summary>
    public byte[] Payload { get; private set; } = [];

    public static byte[] Bytes<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static string[] Codes(JsonNode reply) =>
        [.. reply["diagnostics"]!.AsArray().Select(item => (string)item!["code"]!)];

    public void Send(object fields, byte[]? payload = null)
    {
        var line = JsonSerializer.SerializeToNode(fields)!;
        line["protocol"] ??= 1;
        line["bytes"] = payload?.Length ?? 0;
        Send(line.ToJsonString(), payload);
    }

    public void Send(string line, byte[]? payload = null)
    {
        Process.StandardInput.BaseStream.Write([.. Encoding.UTF8.GetBytes(line + "\n"), .. payload ?? []]);
        Process.StandardInput.BaseStream.Flush();
    }

    public JsonNode Receive()
    {
        var output = Process.StandardOutput.BaseStream;
        List<byte> line = [];
        for (int next = output.ReadByte(); next != '\n'; next = output.ReadByte())
            line.Add(next < 0 ? throw new EndOfStreamException() : (byte)next);
        var reply = JsonNode.Parse([.. line])!;
        Payload = new byte[(int)reply["bytes"]!];
        output.ReadExactly(Payload);
        return reply;
    }

    public JsonNode Ask(object fields, byte[]? payload = null)
    {
        Send(fields, payload);
        return Receive();
    }

    /// <summary>A column of the first table of the last reply.</summary>
    public double[] Numbers(JsonNode reply, string name)
    {
        var table = reply["tables"]![0]!;
        int rows = (int)table["rows"]!;
        int start = table["columns"]!
            .AsArray()
            .TakeWhile(column => (string)column!["name"]! != name)
            .Sum(column => rows * ((string)column!["type"]! == "number" ? 8 : 4));
        return MemoryMarshal.Cast<byte, double>(Payload.AsSpan(start, 8 * rows)).ToArray();
    }

    public void Dispose()
    {
        Process.Kill();
        Process.Dispose();
    }
}
