using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Types an external-clause (section 12.9).</summary>
internal static class ExternalTyper
{
    private const string Scheme = "modelica://";

    /// <summary>The scope's class is the one that has the clause.</summary>
    public static FunctionBody Add(Typer typer, FunctionBody body, Local[] inputs, Local[] outputs, TypingScope scope)
    {
        ExternalSyntax syntax = ((CompositionSyntax)scope.Class.Syntax.Body).External!;
        SourceSpan span = syntax.Span;
        string symbol = syntax.Symbol ?? scope.Class.Name;
        TypedExpression? result = syntax.Result is null ? null : typer.Expressions.Type(syntax.Result, scope);
        List<TypedExpression> arguments =
        [
            .. syntax.Arguments.Select(argument => typer.Expressions.Type(argument, scope)),
        ];
        if (syntax.Symbol is null)
        {
            result = outputs is [{ Type.Rank: 0 } only] ? new LocalExpression(only, span) : null;
            foreach (
                Local local in scope
                    .Class.Root.Components.Select(component => ((LocalExpression)scope.Substitute!(component)!).Local)
                    .Where(local => inputs.Contains(local) || result is null || !outputs.Contains(local))
            )
            {
                var whole = new LocalExpression(local, span);
                arguments.AddRange(
                    Enumerable
                        .Range(1, local.Type.Rank)
                        .Select(dimension => Build.Size(whole, dimension))
                        .Prepend(whole)
                );
            }
        }

        if (result is not null && (result.Type.Rank > 0 || ClauseTyper.RootOf(result) is not LocalExpression))
        {
            throw new EqSimException(
                SemanticCodes.InvalidTarget,
                "An external function can return only a scalar, into an output.",
                result.Span,
                "Pass an array as an argument."
            );
        }

        if (syntax.Language == "builtin" && result is not null && BuiltinTyper.Knows(symbol))
        {
            TypedExpression value = typer.Builtins.Type(symbol, new CallArguments(arguments, [], span), scope);
            return body with { Statements = [new AssignStatement(result, value, span)] };
        }

        return body with
        {
            External = new ExternalCall(syntax.Language ?? "C", symbol, arguments, result, span)
            {
                Libraries = Strings(syntax, "Library"),
                Includes = Strings(syntax, "Include"),
                IncludeDirectories = Directories(syntax, "IncludeDirectory", "Include", scope.Class),
                LibraryDirectories = Directories(syntax, "LibraryDirectory", "Library", scope.Class),
            },
        };
    }

    /// <summary>
    /// The path that a modelica:// or file:// URI stands for (section 13.5); null if it is neither, or names no class.
    /// </summary>
    public static string? ResolveUri(string uri, GlobalScope global)
    {
        if (!uri.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return
                uri.StartsWith("file://", StringComparison.OrdinalIgnoreCase)
                && Uri.TryCreate(uri, UriKind.Absolute, out Uri? file)
                ? file.LocalPath
                : null;
        }

        string[] halves = uri.Substring(Scheme.Length).Split(['/'], 2);
        string[] names = halves[0].Split('.');
        string? folder = Path.GetDirectoryName((global.Top.Find(names[0]) as ClassMember)?.Span.File?.Path);
        return folder is null
            ? null
            : Path.GetFullPath(
                Path.Combine([
                    folder == "" ? "." : folder,
                    .. names.Skip(1),
                    .. halves.Skip(1).Select(Uri.UnescapeDataString),
                ])
            );
    }

    private static List<string> Strings(ExternalSyntax syntax, string name) =>
        syntax.Annotation?.Find(name)?.Value is { } value
            ? [.. SyntaxWalker.Descendants(value).OfType<StringSyntax>().Select(text => text.Value)]
            : [];

    private static List<string> Directories(
        ExternalSyntax syntax,
        string name,
        string standardFolder,
        ClassNode function
    )
    {
        ClassNode library = function;
        while (library.Enclosing is { } enclosing && enclosing != function.Global.Top)
        {
            library = enclosing;
        }

        List<string> written = Strings(syntax, name);
        return
        [
            .. (written.Count > 0 ? written : [$"{Scheme}{library.Name}/Resources/{standardFolder}"]).Select(uri =>
                ResolveUri(uri, function.Global) ?? uri
            ),
        ];
    }
}
