foreach (string line in Trial.RunAll())
{
    Console.WriteLine(line);
}
