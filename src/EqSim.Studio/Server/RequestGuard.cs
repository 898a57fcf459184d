using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace EqSim.Studio.Server;

/// <summary>
/// Lets through only the studio's own page. The token is the first part of every path, because a cookie would reach
/// other ports too.
/// </summary>
internal sealed class RequestGuard
{
    // Styles may be inline because the text editor makes its own. No script may.
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; object-src 'none'; "
        + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public Task Admit(HttpContext context, RequestDelegate next)
    {
        IHeaderDictionary headers = context.Response.Headers;
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-cache";
        headers["Referrer-Policy"] = "same-origin";
        if (Objection(context) is { } objection)
        {
            context.Response.StatusCode = StatusCodes.Status403Forbidden;
            context.Response.ContentType = "text/plain";
            return context.Response.WriteAsync($"Refused: {objection}. Open the address that eqsim studio printed.\n");
        }

        context.Request.PathBase = "/" + Token;
        context.Request.Path = new PathString(context.Request.Path.Value![(Token.Length + 1)..]);
        return next(context);
    }

    private string? Objection(HttpContext context)
    {
        HttpRequest request = context.Request;
        byte[] given = Encoding.UTF8.GetBytes(request.Path.Value?.Split('/').ElementAtOrDefault(1) ?? "");
        return request.Host.Host is not ("127.0.0.1" or "localhost")
            || (request.Host.Port ?? 80) != context.Connection.LocalPort
                ? "wrong Host"
            : request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}" ? "wrong Origin"
            : !CryptographicOperations.FixedTimeEquals(given, Encoding.UTF8.GetBytes(Token)) ? "wrong token"
            : null;
    }
}
