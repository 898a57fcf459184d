using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace EqSim.Cli.Tests;

/// <summary>A web server on this machine that can also break off or fall silent.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource stop = new();
    private readonly ConcurrentDictionary<string, Func<Stream, Task>> answers = new();

    public LoopbackServer()
    {
        listener.Start();
        Host = listener.LocalEndpoint.ToString();
        _ = Task.Run(Accept);
    }

    /// <summary>With the port.</summary>
    public string Host { get; }

    /// <summary>The path of each request so far, and its headers.</summary>
    public ConcurrentQueue<(string Path, string Head)> Requests { get; } = new();

    public string UrlOf(string path) => $"http://{Host}/{path}";

    public int CountOf(string path) => Requests.Count(request => request.Path == path);

    /// <returns>Its address.</returns>
    public string Serve(string path, byte[] body) => Serve(path, client => Send(client, "200 OK", body, body.Length));

    /// <summary>Sends half of it, and then hangs up once the task is done.</summary>
    public string ServeHalf(string path, byte[] body, Func<CancellationToken, Task> pause) =>
        Serve(path, async client =>
        {
            await Send(client, "200 OK", body[..(body.Length / 2)], body.Length);
            await pause(stop.Token);
        });

    public string Serve(string path, Func<Stream, Task> answer)
    {
        answers[path] = answer;
        return UrlOf(path);
    }

    public static async Task Send(Stream client, string status, byte[] body, long? length)
    {
        string lengthLine = length is null ? "" : $"Content-Length: {length}\r\n";
        await client.WriteAsync(Encoding.ASCII.GetBytes($"HTTP/1.1 {status}\r\n{lengthLine}Connection: close\r\n\r\n"));
        await client.WriteAsync(body);
    }

    public void Dispose()
    {
        stop.Cancel();
        listener.Dispose();
        stop.Dispose();
    }

    private async Task Accept()
    {
        while (true)
        {
            _ = Answer(await listener.AcceptTcpClientAsync());
        }
    }

    private async Task Answer(TcpClient client)
    {
        using (client)
        {
            using var reader = new StreamReader(client.GetStream());
            var head = new StringBuilder();
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
            {
                head.AppendLine(line);
            }

            string path = head.ToString().Split(' ')[1].Split('?')[0][1..];
            Requests.Enqueue((path, head.ToString()));
            await answers.GetValueOrDefault(path, stream => Send(stream, "404 Not Found", [], 0))(reader.BaseStream);
        }
    }
}
