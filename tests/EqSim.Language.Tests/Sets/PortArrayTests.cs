using EqSim.Equations;

namespace EqSim.Language.Tests.Sets;

/// <summary>An array whose elements have ports and populations is one instance too.</summary>
public sealed class PortArrayTests
{
    private const string Relay = """
        record Job Real size; end Job;
        model Relay
          input message Job arrive;
          output message Job leave;
          dynamic Job kept[:];
        equation
          when received(arrive) then create kept(); send leave(Job(size(kept, 1))); end when;
        end Relay;
        """;

    [Fact]
    public void PortsAndRostersAreGivenOnceForAllElements()
    {
        FlatModel model = Flatten("Relay r[2, 100000]; equation connect(r[1, 2:end].leave, r[2, 1:end - 1].arrive);");
        FlatStructure structure = model.Structure!;
        Assert.Empty(model.ScalarParts);
        Assert.Equal(4, structure.Rosters.Count);
        Assert.All(structure.Rosters, roster => Assert.Equal(100_000, roster.Rows.Box.Count));

        PortNode source = Assert.Single(structure.Network, port => port.Links.Count > 0);
        PortLink link = Assert.Single(source.Links);
        Assert.Equal(99_999, link.Box.Count);
        Assert.Equal("r[1,2].leave", IndexedText.At(source.Name, link.ToSource.At(link.Box.First)));
        Assert.Equal(
            "r[2,1].arrive",
            IndexedText.At(structure.Network[link.Target].Name, link.ToTarget.At(link.Box.First))
        );
    }

    [Fact]
    public void ASenderIsPlacedByItsOffsetInTheWholeArray()
    {
        DeclarationStep[] senders =
        [
            .. Flatten("Relay r[100, 3];").Actions.OfType<SendAction>().Select(send => send.Route.Sender.Single()),
        ];
        Assert.Equal([0, 1, 2], senders.Select(step => step.Offset));
        Assert.All(senders, step => Assert.Equal([3], step.Strides!));
    }

    [Theory]
    [InlineData("Integer length = size(r[3].kept, 1);")]
    [InlineData("equation when time > 1 then create r[3].kept(); end when;")]
    [InlineData("Boolean isBusy[20] = {received(r[i].arrive) for i in 1:20};")]
    public void AUseFromOutsideSpellsOutTheArray(string use)
    {
        FlatModel model = Flatten("Relay r[20];" + use);
        Assert.Equal("r", model.ScalarParts[0].Name);
        Assert.Equal(40, model.Structure!.Rosters.Count);
    }

    private static FlatModel Flatten(string body) => SetModel.Of(Relay + body).Model;
}
