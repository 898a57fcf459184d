using System.Text.Json;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Studio.Files;
using EqSim.Studio.Workers;
using Microsoft.AspNetCore.Http;

namespace EqSim.Studio.Server;

/// <summary>
/// Answers the page's requests, each of which posts JSON to <c>api/NAME</c>. A failure is a status of 400 or more, with
/// diagnostics.
/// </summary>
internal sealed class Endpoints(Workspace workspace) : IDisposable
{
    private static readonly TimeSpan LongestCheck = TimeSpan.FromSeconds(30);

    private readonly ModelFiles files = new(workspace);
    private readonly EditorQueries queries = new(workspace);
    private readonly NewFiles newFiles = new(workspace);
    private readonly DraftStore drafts = new(workspace);

    // Tells the drafts of this process's pages from those that an earlier start has left.
    private readonly Guid server = Guid.NewGuid();

    // Apart, so that typing never delays a run, and a slider finds the worker that holds its model.
    private readonly WorkerPool checkers = new(workspace);
    private readonly WorkerPool runners = new(workspace);

    public async Task Answer(HttpContext context, RequestDelegate next)
    {
        if (!HttpMethods.IsPost(context.Request.Method))
        {
            await next(context);
            return;
        }

        try
        {
            await Dispatch(context);
        }
        catch (Exception thrown) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            EqSimException failure =
                thrown as EqSimException
                ?? new EqSimException(
                    thrown is JsonException or BadHttpRequestException
                        ? new Diagnostic(StudioCodes.BadRequest, $"the request is malformed: {thrown.Message}")
                        : Bug.Of(thrown)
                );
            context.Response.StatusCode = failure.Error.Code switch
            {
                StudioCodes.ForbiddenPath => StatusCodes.Status403Forbidden,
                StudioCodes.ChangedElsewhere => StatusCodes.Status409Conflict,
                _ => failure.Kind == FailureKind.Bug
                    ? StatusCodes.Status500InternalServerError
                    : StatusCodes.Status400BadRequest,
            };
            await context.Response.WriteAsJsonAsync(failure.Diagnostics, Json.Options);
        }
    }

    public void Dispose()
    {
        checkers.Dispose();
        runners.Dispose();
    }

    private static async Task<T> Read<T>(HttpContext context)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync<T>(context.Request.Body, Json.Options, context.RequestAborted)
                ?? throw new JsonException("It is empty.");
        }
        catch (NotSupportedException failure)
        {
            throw new JsonException("An edit lacks its kind.", failure);
        }
    }

    private static async Task Reply<T>(HttpContext context, Func<T, object> answer)
    {
        T request = await Read<T>(context);
        await context.Response.WriteAsJsonAsync(DeepRecursion.Run(() => answer(request)), Json.Options);
    }

    private async Task Dispatch(HttpContext context) =>
        await (
            context.Request.Path.Value switch
            {
                "/api/workspace" => Reply<object>(context, _ => new
                {
                    workspace.Folder,
                    Files = files.List(),
                    Solvers = Integrators.Names,
                    server,
                }),
                "/api/read" => Reply<string>(context, files.Read),
                "/api/save" => Reply<ModelFile>(context, files.Save),
                "/api/new" => Reply<NewFileQuery>(context, newFiles.EmptyModel),
                "/api/copy" => Reply<NewFileQuery>(context, newFiles.CopyOf),
                "/api/drafts" => Reply<object>(context, _ => drafts.List()),
                "/api/keep-draft" => Reply<Draft>(context, draft => drafts.Keep(draft)),
                "/api/drop-draft" => Reply<Guid>(context, id => drafts.Drop(id)),
                "/api/previews" => Reply<object>(context, _ => queries.Previews()),
                "/api/classes" => Reply<Query>(context, queries.Classes),
                "/api/search" => Reply<Query>(context, queries.Search),
                "/api/help" => Reply<Query>(context, queries.Help),
                "/api/view" => Reply<Query>(context, queries.View),
                "/api/parameters" => Reply<Query>(context, queries.Parameters),
                "/api/edit" => Reply<Query>(context, queries.Edit),
                "/api/check" => checkers.Perform(await Read<CheckOrder>(context), context, LongestCheck),
                "/api/run" => runners.Perform(await Read<RunOrder>(context), context, Timeout.InfiniteTimeSpan),
                "/api/analyse" => runners.Perform(
                    await Read<AnalysisOrder>(context),
                    context,
                    Timeout.InfiniteTimeSpan
                ),
                "/api/control" => Reply<ControlOrder>(context, order => runners.Control(order)),
                _ => throw new EqSimException(StudioCodes.BadRequest, $"there is no request {context.Request.Path}"),
            }
        );
}
