using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Messages;

/// <summary>Types <c>send</c> and <c>received</c>.</summary>
internal sealed class MessageTyper(Typer typer, TypingScope scope)
{
    public SendStatement Send(SendSyntax syntax)
    {
        if (!scope.InWhen)
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                "'send' can stand only in a when-clause.",
                syntax.Span,
                "Say when it should happen; 'when initial()' is the start time."
            );
        }

        ComponentReference port = Port(syntax.Port, "send");
        return new SendStatement(
            port,
            typer.Expressions.Type(syntax.Value, scope, port.Type.WithRank(0), $"A message through '{syntax.Port}'"),
            syntax.Delay is null ? null : typer.Expressions.Type(syntax.Delay, scope, DataType.Real, "The delay"),
            syntax.Span
        );
    }

    public ModelOperation Received(CallSyntax call) =>
        call is { Arguments: [ReferenceSyntax name], NamedArguments: [] }
        && Port(name, "received") is { Last.Direction: Prefixes.Input } port
            ? new ModelOperation(ModelOperator.Received, [port], DataType.Boolean.WithRank(port.Type.Rank), call.Span)
            : throw new EqSimException(
                SemanticCodes.InvalidCall,
                "'received' takes one input message port.",
                call.Span,
                "Declare it as 'input message Type name;'."
            );

    // As a value, an input port means its inbox.
    private ComponentReference Port(ReferenceSyntax name, string verb) =>
        typer.References.Type(name, scope) switch
        {
            ComponentReference { Last.IsPort: true } port => port,
            ComponentReference { Steps: [.., { Component.IsInbox: true, Subscripts: [] }] } inbox =>
                ComponentReference.To([.. inbox.Steps.Take(inbox.Steps.Count - 1)], name.Span),
            _ => throw new EqSimException(
                SemanticCodes.InvalidTarget,
                $"'{verb}' needs a message port, and '{name}' is none.",
                name.Span,
                $"Declare it as '{(verb == "send" ? "output" : "input")} message Type name;'."
            ),
        };
}
