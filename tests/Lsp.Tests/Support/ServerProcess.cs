using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;

namespace CondInf.Lsp.Tests.Support;

/// <summary>A real <c>cimc lsp</c>, spoken to over its pipes. It shares no code with the server.</summary>
public sealed class ServerProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly Process process;
    private readonly BlockingCollection<JsonNode> incoming = [];
    private readonly Thread listener;
    private int lastId;

    public ServerProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = true;
        process = Process.Start(start)!;
        (listener = new Thread(Listen) { IsBackground = true }).Start();
    }

    /// <summary>All that has been taken from the server, in order.</summary>
    public List<JsonNode> Log { get; } = [];

    public static byte[] Frame(object message) => Frame(JsonSerializer.Serialize(message));

    public static byte[] Frame(string body) =>
        Encoding.UTF8.GetBytes($"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}");

    public void SendBytes(params byte[] bytes)
    {
        process.StandardInput.BaseStream.Write(bytes);
        process.StandardInput.BaseStream.Flush();
    }

    public void Notify(string method, object? parameters = null) =>
        SendBytes(
            Frame(
                new
                {
                    jsonrpc = "2.0",
                    method,
                    @params = parameters,
                }
            )
        );

    public int Send(string method, object? parameters = null)
    {
        SendBytes(
            Frame(
                new
                {
                    jsonrpc = "2.0",
                    id = ++lastId,
                    method,
                    @params = parameters,
                }
            )
        );
        return lastId;
    }

    /// <summary>The whole reply, with its result or its error.</summary>
    public JsonNode Ask(string method, object? parameters = null) => Reply(Send(method, parameters), Log.Count);

    public JsonNode Reply(int id, int from) =>
        Await(message => message["id"]?.ToString() == id.ToString(CultureInfo.InvariantCulture), from);

    /// <summary>The first such message, from a place in the log on.</summary>
    public JsonNode Await(Func<JsonNode, bool> isWanted, int from)
    {
        for (int at = from; ; at++)
        {
            if (at == Log.Count)
                Log.Add(
                    incoming.TryTake(out var next, Patience)
                        ? next
                        : throw new TimeoutException($"The server fell silent after {Log.LastOrDefault()}")
                );
            if (isWanted(Log[at]))
                return Log[at];
        }
    }

    public void CloseInput() => process.StandardInput.Close();

    public int ExitStatus() =>
        process.WaitForExit(Patience) ? process.ExitCode : throw new TimeoutException("The server did not exit.");

    public void Dispose()
    {
        process.Kill();
        listener.Join();
        process.Dispose();
        incoming.Dispose();
    }

    private void Listen()
    {
        using var output = new BufferedStream(process.StandardOutput.BaseStream);
        var header = new StringBuilder();
        for (int next; (next = output.ReadByte()) >= 0; )
        {
            if (header.Append((char)next).ToString() is not [.., '\r', '\n', '\r', '\n'] whole)
                continue;
            var body = new byte[int.Parse(whole["Content-Length: ".Length..], CultureInfo.InvariantCulture)];
            if (output.ReadAtLeast(body, body.Length, throwOnEndOfStream: false) == body.Length)
                incoming.Add(JsonNode.Parse(body)!);
            header.Clear();
        }
        incoming.CompleteAdding();
    }
}
