namespace EqSim.Equations;

/// <summary>
/// Makes a roster hold a population or an inbox of every member of another. Each row has an owner, which it reads by
/// picks, and which reads its rows by totals over the link. The run writes the columns named here. Numbers other than
/// that of the owners are variables in a flat model, and slots in a plan.
/// </summary>
/// <param name="Owners">A roster.</param>
/// <param name="Link">The column that holds the position of each row's owner.</param>
/// <param name="OwnerSerial">The one for its serial number in the whole roster.</param>
/// <param name="Size">The owners' column that counts their rows.</param>
/// <param name="Created">The one that counts all that they have had.</param>
/// <param name="Place">The column for each row's position among its owner's; -1 if nothing reads it.</param>
/// <param name="Order">The one that lists the positions of all rows, owner by owner; -1 likewise.</param>
/// <param name="First">The owners' column that tells how many in that list come before their own.</param>
public sealed record Nesting(
    int Owners,
    int Link,
    int OwnerSerial,
    int Size,
    int Created,
    int Place,
    int Order,
    int First
)
{
    /// <param name="numberOf">It leaves a negative number as it is.</param>
    public Nesting Renumbered(Func<int, int> numberOf) =>
        new(
            Owners,
            numberOf(Link),
            numberOf(OwnerSerial),
            numberOf(Size),
            numberOf(Created),
            numberOf(Place),
            numberOf(Order),
            numberOf(First)
        );
}
