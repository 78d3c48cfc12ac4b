console.log("3 remainder 1");
