using System.Net;
using System.Net.Http.Headers;
using System.Text;
using EqSim.Equations;

namespace EqSim.Libraries;

/// <summary>Gets the file that an address or a path names.</summary>
internal sealed class Downloader(Credentials credentials, FolderLock work, Errand errand)
{
    /// <returns>The path of a file on this machine.</returns>
    /// <exception cref="EqSimException">It cannot be had, or is larger than the limit.</exception>
    public string Get(string source, long limit)
    {
        using var reception = new Reception(Errand.Printable(source), errand);
        if (!Credentials.IsAddress(source))
        {
            return File.Exists(source) ? source : throw reception.Failed("there is no such file");
        }

        if (
            !Credentials.IsHttp(source)
            || !Uri.TryCreate(credentials.Restore(source), UriKind.Absolute, out Uri? address)
        )
        {
            throw reception.Failed("it is no http or https address");
        }

        string path = work.NewPath();
        using FileStream file = File.Create(path);
        try
        {
            reception.Await(Download(address, file, limit, reception));
        }
        catch (HttpRequestException failure)
        {
            throw reception.Failed(
                failure.GetBaseException().Message,
                "check the network, and HTTPS_PROXY if it needs a proxy"
            );
        }

        return path;
    }

    private async Task Download(Uri address, Stream file, long limit, Reception reception)
    {
        using var client = new HttpClient(
            new SocketsHttpHandler { UseProxy = !address.IsLoopback, AutomaticDecompression = DecompressionMethods.All }
        );
        client.Timeout = Timeout.InfiniteTimeSpan;
        using var request = new HttpRequestMessage(HttpMethod.Get, address);
        request.Headers.UserAgent.ParseAdd("eqsim");

        // .NET drops this header when it follows a redirection.
        if (credentials.UserAndPassword(address) is { Length: > 0 } user)
        {
            byte[] pair = Encoding.UTF8.GetBytes(Uri.UnescapeDataString(user.Contains(':') ? user : user + ":"));
            request.Headers.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(pair));
        }

        using HttpResponseMessage response = await client.SendAsync(
            request,
            HttpCompletionOption.ResponseHeadersRead,
            reception.Token
        );
        if (response.StatusCode != HttpStatusCode.OK)
        {
            throw reception.Failed(
                FormattableString.Invariant($"the server answers {(int)response.StatusCode} {response.ReasonPhrase}"),
                response.StatusCode is HttpStatusCode.Unauthorized or HttpStatusCode.Forbidden
                    ? "if it needs a password, add it by its address, as in https://USER:PASSWORD@HOST/FILE.zip"
                    : null
            );
        }

        Stream body = await response.Content.ReadAsStreamAsync(reception.Token);
        await reception.Copy(body, file, response.Content.Headers.ContentLength, limit);
    }
}
