namespace EqSim.Equations;

/// <summary>Spells out the message ports that have axes, and finds who receives each send.</summary>
internal sealed class NetworkLayout
{
    private readonly Numbering nodes;
    private readonly bool hasAxes;

    /// <param name="inputs">Numbers the input ports.</param>
    public NetworkLayout(IReadOnlyList<PortNode> compact, Numbering inputs)
    {
        nodes = new Numbering(compact.Select(node => node.Box));
        hasAxes = compact.Any(node => node.Box.Rank > 0);
        Network = hasAxes ? SpeltOut(compact, inputs) : compact;
    }

    public IReadOnlyList<PortNode> Network { get; }

    /// <param name="point">Of the send's domain.</param>
    public Route At(Route route, int[] point)
    {
        int port = nodes.At(route.PortNumber, route.ToPort.At(point));
        int[] sender = route.ToSender.At(point);
        return new Route(
            IndexedText.At(route.Port, point),
            port,
            hasAxes ? ReceiversOf(port) : route.Receivers,
            Array.ConvertAll(route.Sender, step => At(step, sender)),
            route.IsText
        );
    }

    private static DeclarationStep At(DeclarationStep step, int[] sender) =>
        new(
            step.Index,
            step.Offset + (step.Strides ?? []).Select((stride, axis) => stride * (sender[axis] - 1)).Sum(),
            step.Population is null ? null : IndexedText.At(step.Population, sender)
        );

    private int[] ReceiversOf(int port) =>
        [
            .. PortNode
                .Reach(port, node => Network[node].Next)
                .Select(node => Network[node].InputNumber)
                .Where(input => input >= 0),
        ];

    private List<PortNode> SpeltOut(IReadOnlyList<PortNode> compact, Numbering inputs)
    {
        List<PortNode> all = [];
        foreach (PortNode node in compact)
        {
            ILookup<long, int> linked = (
                from link in node.Links
                from point in link.Box.Points()
                select (Source: link.ToSource.At(point), Target: nodes.At(link.Target, link.ToTarget.At(point)))
            ).ToLookup(way => node.Box.PositionOf(way.Source), way => way.Target);
            foreach (int[] point in node.Box.Points())
            {
                string name = IndexedText.At(node.Name, point);
                all.Add(
                    new PortNode(
                        name,
                        node.OpenName == node.Name ? name : IndexedText.At(node.OpenName, point),
                        node.Type,
                        node.InputNumber < 0 ? -1 : inputs.At(node.InputNumber, point),
                        [.. node.Next.Select(next => nodes.At(next, [])), .. linked[node.Box.PositionOf(point)]]
                    )
                );
            }
        }

        return all;
    }
}
